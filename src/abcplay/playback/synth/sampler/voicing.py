"""From a font's generators and modulators to the figures that a voice plays by."""

from functools import lru_cache
from math import cos, log2, pi, sin
from typing import NamedTuple

from abcplay.playback.synth.sampler.channel import Controls
from abcplay.playback.synth.sampler.envelopes import Envelope, Lfo
from abcplay.playback.synth.sampler.resampling import Source
from abcplay.playback.synth.sampler.units import RATE, ZERO_CENTS, clamp, frames_of, gain_of
from abcplay.playback.synth.sampler.waveform import Patch, Tone
from abcplay.playback.synth.soundfont import modulators
from abcplay.playback.synth.soundfont.generators import INSTANT, OPEN_CUTOFF, G
from abcplay.playback.synth.soundfont.samples import Sample
from abcplay.playback.synth.soundfont.zones import Layer

_MASTER_GAIN = 1.72 / 32768  # as loud as the embedded FluidSynth
# The sound cards that fonts were made on, and FluidSynth after them, heed this much of it.
_ATTENUATION_SHARE = 0.4
_SHORTEST_RELEASE = -7200  # timecents; any less would click
_CUTOFF_STEP = 20  # cents, so that notes of like velocity share a waveform
_COARSE = 32768  # points
_SHORTEST_LOOP = 2
_FILTER = {G.CUTOFF, G.RESONANCE, G.MOD_LFO_TO_CUTOFF, G.MOD_ENVELOPE_TO_CUTOFF}
_ENVELOPE_DEPTHS = {G.MOD_ENVELOPE_TO_PITCH, G.MOD_ENVELOPE_TO_CUTOFF}

Values = dict[int, float]
Gains = tuple[float, float, float]  # left, right and reverb


class Voicing(NamedTuple):
    delay: int  # frames from the key to the sound; all other times count from the sound
    volume: Envelope
    patch: Patch
    tone: Tone
    gains: Gains


@lru_cache(2048)
def voicing_of(layer: Layer, key: int, velocity: int, controls: Controls) -> Voicing:
    if 0 <= layer.generators[G.KEY] <= 127:
        key = layer.generators[G.KEY]
    if 0 < layer.generators[G.VELOCITY] <= 127:
        velocity = layer.generators[G.VELOCITY]

    def read(source: int) -> float:
        if source == modulators.VELOCITY:
            return velocity
        return key if source == modulators.KEY else controls.read(source)

    values: Values = {**layer.generators}
    values[G.ATTENUATION] *= _ATTENUATION_SHARE
    for modulator, amount in layer.modulators.items():
        values[modulator.destination] += amount * modulator.value(read)
    volume = _envelope(values, G.VOLUME_ENVELOPE, key)
    tone = _tone(values, layer.sample, key, controls.tuning())
    patch = _patch(values, layer, key, tone, volume.delay)
    return Voicing(round(volume.delay), volume._replace(delay=0), patch, tone, _gains(values))


def _patch(values: Values, layer: Layer, key: int, tone: Tone, delay: float) -> Patch:
    movable = {each.destination for each in layer.modulators if each.follows_channel()}
    lowest_cutoff = tone.cutoff + min(tone.envelope_to_cutoff, 0) - abs(tone.mod_lfo_to_cutoff)
    is_filtered = bool(lowest_cutoff < OPEN_CUTOFF or tone.resonance or movable & _FILTER)
    envelope = None
    moves_filter = is_filtered and tone.envelope_to_cutoff
    if tone.envelope_to_pitch or moves_filter or movable & _ENVELOPE_DEPTHS:
        envelope = _envelope(values, G.MOD_ENVELOPE, key)
        envelope = envelope._replace(delay=envelope.delay - delay)
    mod_lfo, vibrato = (
        Lfo(
            _pause(values[first]) - delay,
            RATE / ZERO_CENTS / 2 ** (clamp(values[first + 1], -16000, 4500) / 1200),
        )
        for first in (G.MOD_LFO_DELAY, G.VIBRATO_DELAY)
    )
    return Patch(_source(values, layer.sample), is_filtered, envelope, mod_lfo, vibrato)


def _source(values: Values, sample: Sample) -> Source:
    length = len(sample.data) // 2

    def place(origin: int, fine: int, coarse: int) -> int:
        offset = values[fine] + _COARSE * int(values[coarse])
        return int(clamp(origin + offset, 0, length))

    start = place(0, G.START, G.START_COARSE)
    end = place(length, G.END, G.END_COARSE)
    loop_start = place(sample.loop_start, G.LOOP_START, G.LOOP_START_COARSE)
    loop_end = place(sample.loop_end, G.LOOP_END, G.LOOP_END_COARSE)
    mode = int(values[G.LOOP_MODE]) & 3
    if mode in (0, 2) or loop_end - loop_start < _SHORTEST_LOOP:
        return Source(sample, start, end, end, end, "never")
    return Source(sample, start, end, loop_start, loop_end, "always" if mode == 1 else "while held")


def _envelope(values: Values, first: int, key: int) -> Envelope:
    delay, attack, hold, decay, sustain, release, key_to_hold, key_to_decay = (
        values[first + stage] for stage in range(8)
    )
    return Envelope(
        _pause(delay),
        frames_of(clamp(attack, INSTANT, 8000)),
        _pause(hold + key_to_hold * (60 - key)),
        frames_of(clamp(decay + key_to_decay * (60 - key), INSTANT, 8000)),
        clamp(sustain / 1000, 0, 1),
        frames_of(clamp(release, _SHORTEST_RELEASE, 8000)),
    )


def _pause(timecents: float) -> float:
    return frames_of(min(timecents, 5000)) if timecents > INSTANT else 0


def _tone(values: Values, sample: Sample, key: int, tuning: float) -> Tone:
    root_key = values[G.ROOT_KEY] if 0 <= values[G.ROOT_KEY] <= 127 else sample.root_key
    pitch = values[G.SCALE_TUNING] * (key - root_key) + 1200 * log2(sample.rate / RATE)
    pitch += 100 * values[G.COARSE_TUNE] + values[G.FINE_TUNE] + sample.correction + tuning

    def depth(generator: int, most: int = 12000) -> float:
        return clamp(values[generator], -most, most)

    return Tone(
        clamp(pitch, -24000, 24000),
        round(values[G.CUTOFF] / _CUTOFF_STEP) * _CUTOFF_STEP,
        clamp(values[G.RESONANCE], 0, 960),
        depth(G.MOD_ENVELOPE_TO_PITCH),
        depth(G.MOD_ENVELOPE_TO_CUTOFF),
        depth(G.MOD_LFO_TO_PITCH),
        depth(G.MOD_LFO_TO_CUTOFF),
        depth(G.MOD_LFO_TO_VOLUME, 960),
        depth(G.VIBRATO_TO_PITCH),
    )


def _gains(values: Values) -> Gains:
    gain = _MASTER_GAIN * gain_of(clamp(values[G.ATTENUATION], 0, 1440))
    angle = (clamp(values[G.PAN], -500, 500) + 500) / 1000 * pi / 2
    return gain * cos(angle), gain * sin(angle), gain * clamp(values[G.REVERB] / 1000, 0, 1)
