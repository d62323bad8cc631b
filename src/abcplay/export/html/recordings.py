"""Recording each kind of note once, on abcplay's own synthesizer.

A note is recorded held, and the page ends it by a curve that is measured here, so that it can
have any length. A long one goes round a loop.
"""

from base64 import b64encode
from contextlib import closing
from io import BytesIO
from math import log
from statistics import median_low
from typing import NamedTuple

import numpy as np

from abcplay.errors import AbcplayError
from abcplay.export.audio.compressed import writing_compressed
from abcplay.export.audio.tags import Tags
from abcplay.export.html.notes import Kind, Note
from abcplay.playback.messages import note_off, note_on
from abcplay.playback.output import OutputChoice
from abcplay.playback.synth.open_synth import open_synth
from abcplay.playback.synth.sampler.units import RATE, Signal
from abcplay.score.midi import controllers as midi

# In seconds
RELEASE_STEP = 0.03
_LONGEST_RELEASE = 1.2
_SHORTEST = 0.1  # a browser may refuse an MP3 with no sound in it
_LONGEST_KEPT = 1.8  # before a loop goes round
_LONGEST_HEARD = 6.0  # to learn whether a note dies away
_ATTACK, _SHORTEST_LOOP, _CROSSFADE = 0.45, 0.6, 0.2
_OVERRUN = 0.1  # of the loop is kept again, since not every browser drops an MP3's lead-in

_UNHEARD = 0.004  # a share of a note's own level
_STEADY = 0.5  # a note that keeps this much of its level does not die away
_PEAK = 0.9


class Loop(NamedTuple):
    start: float
    end: float
    decay: float  # in nepers a second, from its start


class Recording(NamedTuple):
    mp3: str  # in Base64
    velocity: int
    gain: float  # which brings it back to the level that it was played at
    release: list[float]  # the gain at each step after the key is let go
    loop: Loop | None


def record(kind: Kind, notes: list[Note], slowest: float, choice: OutputChoice) -> Recording:
    """At the middle one of the notes' velocities, and long enough for them at the slowest speed."""
    velocity = median_low(note.velocity for note in notes)
    lengths = [note.end - note.start for note in notes]
    usual, longest = min(median_low(lengths), 1), max(lengths) / slowest
    seconds = min(longest + _LONGEST_RELEASE, _LONGEST_HEARD)
    held = _played(kind, velocity, seconds, seconds, choice)
    released = _played(kind, velocity, usual, usual + _LONGEST_RELEASE, choice)
    release = _release(held[_frames(usual) :], released[_frames(usual) :])
    held = _mono(held)
    audible = np.flatnonzero(np.abs(held) > _UNHEARD * np.abs(held).max())
    needed = min(_frames(longest + len(release) * RELEASE_STEP), audible[-1] if audible.size else 0)
    if needed > _frames(_LONGEST_KEPT + _OVERRUN) and not kind.is_drum:
        sound, loop = _looped(held)
    else:
        sound, loop = held[: max(needed, _frames(_SHORTEST))], None
    gain = float(np.abs(sound).max()) / _PEAK
    return Recording(_mp3(sound / (gain or 1)), velocity, gain, release, loop)


def _played(kind: Kind, velocity: int, held: float, seconds: float, choice: OutputChoice) -> Signal:
    channel = midi.DRUMS if kind.is_drum else 0
    with closing(open_synth(choice.synth, choice.soundfont, live=False)) as synth:
        for setting in (midi.BANK, kind.bank), *kind.controllers:
            synth.send(bytes((midi.CONTROL | channel, *setting)))
        synth.send(bytes((midi.PROGRAM | channel, kind.program)))
        synth.send(note_on(channel, kind.key, velocity))
        synth.send(note_off(channel, kind.key), _frames(held))
        return synth.render(_frames(seconds))


def _mono(stereo: Signal) -> Signal:
    """The louder side, with the power of both. In their sum, partials could cancel."""
    louder: Signal = max(stereo.T, key=_level)
    return louder * (_level(stereo) * 2**0.5 / _level(louder))


def _release(held: Signal, released: Signal) -> list[float]:
    """The one's level over the other's, which takes in the reverberation."""
    gains, step = [1.0], _frames(RELEASE_STEP)
    for at in range(step // 2, len(released) - step, step):
        gain = _level(released[at : at + step]) / _level(held[at : at + step])
        gain *= min(3 * (1 - at / len(released)), 1)  # what rings on for longer is faded out
        if gain < _UNHEARD:
            break
        gains.append(round(min(gain, gains[-1]), 3))
    return [*gains, 0]


def _looped(held: Signal) -> tuple[Signal, Loop]:
    """The loop goes back to where the wave is most like its end, and is made level."""
    end, fade, first = _frames(_LONGEST_KEPT), _frames(_CROSSFADE), _frames(_ATTACK)
    ending, earlier = held[end - fade : end], held[first - fade : end - _frames(_SHORTEST_LOOP)]
    size = len(earlier)
    matches = np.fft.irfft(np.fft.rfft(earlier) * np.fft.rfft(ending, size).conj(), size)
    energy = np.cumsum(np.square(earlier, dtype=np.float64))
    likeness = matches[: size - fade] / np.sqrt(energy[fade:] - energy[:-fade] + 1e-12)
    start = first + int(likeness.argmax())

    sound, opening = held[:end].copy(), held[start - fade : start]
    sound[start:] *= (_level(opening) / _level(ending)) ** np.linspace(0, 1, end - start)
    sound[end - fade :] += (opening - sound[end - fade :]) * np.linspace(0, 1, fade)
    left = _level(held[-_frames(_SHORTEST_LOOP) :]) / _level(sound[start:])
    since = (len(held) - start) / RATE - _SHORTEST_LOOP / 2
    loop = Loop(start / RATE, end / RATE, 0 if left > _STEADY else -log(left) / since)
    return np.concatenate([sound, sound[start:][: _frames(_OVERRUN)]]), loop


def _mp3(sound: Signal) -> str:
    file = BytesIO()
    try:
        with writing_compressed(file, "mp3", RATE, Tags("", ""), channels=1) as write:
            write((sound * 32767).astype("<i2").tobytes())
    except OSError as error:
        raise AbcplayError(f"the page's sound cannot be made: {error.strerror}") from error
    return b64encode(file.getvalue()).decode()


def _frames(seconds: float) -> int:
    return round(seconds * RATE)


def _level(signal: Signal) -> float:
    return float(np.sqrt(np.square(signal).mean())) + 1e-9
