"""A note's waveform before its volume envelope, a chunk at a time.

A chunk depends on nothing but its arguments, and a tune repeats its notes, so most are found
ready-made. That is where the sampler's speed comes from.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from abcplay.playback.synth.sampler.envelopes import Envelope, Lfo, modulation
from abcplay.playback.synth.sampler.lowpass import lowpass
from abcplay.playback.synth.sampler.resampling import Source, resample
from abcplay.playback.synth.sampler.units import CHUNK, TICK, TICKS, Signal, round_up
from abcplay.playback.synth.soundfont.generators import OPEN_CUTOFF

_KEPT_CHUNKS = 1536  # 48 MB
_FINEST_RELEASE = 8 * TICK
_UNHEARD_PITCH, _UNHEARD_CUTOFF = 2, 120  # cents, in a note that is dying away
_LOWEST_CUTOFF = 1500
_MOST_OCTAVES = 7  # above the speed at which a sample was recorded
_TICK_CENTRES = (np.arange(TICKS) + 0.5) * TICK
_WITHIN_TICK = np.arange(TICK, dtype=np.float32) / TICK


class Patch(NamedTuple):
    """What is settled when a note is struck."""

    source: Source
    is_filtered: bool
    envelope: Envelope | None  # for modulation, if anything follows it
    mod_lfo: Lfo
    vibrato: Lfo


class Tone(NamedTuple):
    """What a controller can change in a note's waveform."""

    pitch: float  # cents above a step of one point a frame
    cutoff: float
    resonance: float
    envelope_to_pitch: float
    envelope_to_cutoff: float
    mod_lfo_to_pitch: float
    mod_lfo_to_cutoff: float
    mod_lfo_to_volume: float
    vibrato_to_pitch: float


class Progress(NamedTuple):
    """What one chunk hands to the next."""

    position: float
    loop_exit: int | None
    filter_state: complex = 0


class Chunk(NamedTuple):
    signal: Signal
    progress: Progress
    is_last: bool


def beginning(source: Source) -> Progress:
    return Progress(source.start, source.loop_end if source.looping == "never" else None)


def shared_release(patch: Patch, tone: Tone, age: int) -> int | None:
    """The age at which the waveform learns of a release, if it needs to.

    It is rounded up as far as will not be heard, so that notes of like length share their chunks.
    """
    step, envelope = _FINEST_RELEASE, patch.envelope
    if patch.source.looping != "while held":
        is_falling = envelope and age < envelope.decay_start + envelope.decay * envelope.fall
        if not envelope or (envelope.fall == 1 and not is_falling):
            return None
        # The error at a whole fall of the envelope, in multiples of what goes unheard.
        depth = abs(tone.envelope_to_pitch) / _UNHEARD_PITCH
        depth += abs(tone.envelope_to_cutoff) / _UNHEARD_CUTOFF
        frames = min(envelope.release, envelope.decay) if is_falling else envelope.release
        while age > envelope.delay + envelope.attack and step < CHUNK and 2 * step * depth < frames:
            step *= 2
    return round_up(age, step)


@lru_cache(_KEPT_CHUNKS)
def make_chunk(
    patch: Patch,
    index: int,
    progress: Progress,
    tones: tuple[tuple[int, Tone], ...],
    released: int | None,
) -> Chunk:
    """Each tone has the tick of this chunk from which it holds. `released` is an age in frames."""
    source, (position, loop_exit, filter_state) = patch.source, progress
    settings = np.empty((len(Tone._fields), TICKS))
    for tick, tone in tones:
        settings.T[tick:] = tone
    pitch, cutoff, resonance, envelope_to_pitch, envelope_to_cutoff, *depths = settings
    lfo_to_pitch, lfo_to_cutoff, lfo_to_volume, vibrato_to_pitch = depths
    ages = _TICK_CENTRES + index * CHUNK
    if patch.envelope:
        level = modulation(patch.envelope, ages, released)
        pitch += level * envelope_to_pitch
        cutoff += level * envelope_to_cutoff
    if any(tone.mod_lfo_to_pitch or tone.mod_lfo_to_cutoff for _, tone in tones):
        swing = patch.mod_lfo.at(ages)
        pitch += swing * lfo_to_pitch
        cutoff += swing * lfo_to_cutoff
    if any(tone.vibrato_to_pitch for _, tone in tones):
        pitch += patch.vibrato.at(ages) * vibrato_to_pitch

    steps = np.exp2(np.minimum(pitch / 1200, _MOST_OCTAVES))
    ends = position + np.cumsum(steps) * TICK
    starts = ends - steps * TICK
    if source.looping == "while held" and released is not None and loop_exit is None:
        loop_exit = source.lap_end(starts[released % CHUNK // TICK] + 2)
    signal = resample(source, starts, steps, loop_exit)

    if patch.is_filtered:
        cutoff = cutoff.clip(_LOWEST_CUTOFF, OPEN_CUTOFF)
        signal, filter_state = lowpass(signal, cutoff, resonance, filter_state)
    if any(tone.mod_lfo_to_volume for _, tone in tones):
        opening, closing = (
            (10 ** (patch.mod_lfo.at(ages + edge) * lfo_to_volume / 200)).astype(np.float32)
            for edge in (-TICK / 2, TICK / 2)
        )
        signal *= (opening[:, None] + np.multiply.outer(closing - opening, _WITHIN_TICK)).ravel()
    position = float(ends[-1])
    is_last = loop_exit is not None and position >= loop_exit + source.end - source.loop_end
    return Chunk(signal, Progress(position, loop_exit, filter_state), is_last)
