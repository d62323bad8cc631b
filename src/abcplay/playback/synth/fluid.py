"""FluidSynth in this process."""

import os
from contextlib import redirect_stdout
from ctypes import c_char_p, c_int, c_void_p

import numpy as np

from abcplay.errors import AbcplayError
from abcplay.playback.synth.synthesizer import Samples
from abcplay.score.midi.controllers import ALL_SOUND_OFF, BEND, CONTROL, NOTE_OFF, NOTE_ON, PROGRAM

with redirect_stdout(None):  # it prints where it found its library if `CI` is set
    import fluidsynth

_GAIN = 1.5

# The wrapper's own methods give 16-bit samples, already clipped, and take only UTF-8 paths.
_write_float = fluidsynth.cfunc(
    *("fluid_synth_write_float", c_int, ("synth", c_void_p, 1), ("frames", c_int, 1)),
    *(("left", c_void_p, 1), ("left_offset", c_int, 1), ("left_stride", c_int, 1)),
    *(("right", c_void_p, 1), ("right_offset", c_int, 1), ("right_stride", c_int, 1)),
)
_load = fluidsynth.cfunc(
    *("fluid_synth_sfload", c_int, ("synth", c_void_p, 1)),
    *(("path", c_char_p, 1), ("reset_presets", c_int, 1)),
)


class Fluid:
    rate = 44100

    def __init__(self, soundfont: str) -> None:
        self.name = f"FluidSynth ({os.path.basename(os.path.realpath(soundfont))})"
        self._queue: list[tuple[int, bytes]] = []
        self._synth = fluidsynth.Synth(_GAIN, self.rate, 16, **{"synth.lock-memory": 0})
        if _load(self._synth.synth, os.fsencode(soundfont), 1) < 0:
            self.close()
            raise AbcplayError(f"{soundfont}: FluidSynth cannot load this SoundFont")

    def send(self, message: bytes, delay: int = 0) -> None:
        self._queue.append((delay, message))

    def render(self, frames: int) -> Samples:
        samples = np.empty((frames, 2), np.float32)
        address, done = samples.ctypes.data, 0
        for delay, message in [*self._queue, (frames, None)]:
            if delay > done:
                left, right = (address, 2 * done, 2), (address, 2 * done + 1, 2)
                _write_float(self._synth.synth, delay - done, *left, *right)
                done = delay
            if message:
                self._obey(message)
        self._queue.clear()
        return samples

    def silence(self) -> None:
        for channel in range(16):
            self.send(bytes((CONTROL | channel, ALL_SOUND_OFF, 0)))

    def close(self) -> None:
        self._synth.delete()

    def _obey(self, message: bytes) -> None:
        kind, channel = message[0] & 0xF0, message[0] & 15
        if kind == NOTE_ON:
            self._synth.noteon(channel, *message[1:])
        elif kind == NOTE_OFF:
            self._synth.noteoff(channel, message[1])
        elif kind == CONTROL:
            self._synth.cc(channel, *message[1:])
        elif kind == PROGRAM:
            self._synth.program_change(channel, message[1])
        elif kind == BEND:
            self._synth.pitch_bend(channel, message[1] + 128 * message[2] - 8192)
