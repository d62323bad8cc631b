"""FluidSynth in this process."""

import os
import weakref
from contextlib import redirect_stdout, suppress
from ctypes import c_char_p, c_int, c_void_p
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np

from abcplay.errors import AbcplayError
from abcplay.playback.synth.soundfont.bank import bank_path
from abcplay.playback.synth.soundfont.riff import check_font
from abcplay.playback.synth.soundfont.substitutes import DRUM_BANK, Place, has_drums, nearest_preset
from abcplay.playback.synth.synthesizer import Samples
from abcplay.score.midi import controllers as midi

with redirect_stdout(None):  # it prints where it found its library if `CI` is set
    import fluidsynth

_GAIN, _RATE = 1.5, 44100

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
_lend, _take_back = (
    fluidsynth.cfunc(name, c_int, ("synth", c_void_p, 1), ("font", c_void_p, 1))
    for name in ("fluid_synth_add_sfont", "fluid_synth_remove_sfont")
)
_to_first_preset = fluidsynth.cfunc("fluid_sfont_iteration_start", None, ("font", c_void_p, 1))
_next_preset = fluidsynth.cfunc("fluid_sfont_iteration_next", c_void_p, ("font", c_void_p, 1))
_bank_of, _program_of = (
    fluidsynth.cfunc(name, c_int, ("preset", c_void_p, 1))
    for name in ("fluid_preset_get_banknum", "fluid_preset_get_num")
)


class _Font(NamedTuple):
    number: int  # from 1, in the order in which a synthesizer is given its fonts
    address: int
    places: list[Place]


class _Fonts:
    """A font, and a kit if it has none. A synthesizer that never plays keeps them loaded.

    Each tune has a new synthesizer that borrows them, and so nothing is left of the tune before.
    """

    def __init__(self, path: str) -> None:
        self._keeper = _new_synth()
        weakref.finalize(self, self._keeper.delete).atexit = False
        self.all = [self._loaded(path)]
        if not has_drums(self.all[0].places):
            with suppress(AbcplayError):
                self.all.append(self._loaded(bank_path()))

    def _loaded(self, path: str) -> _Font:
        number = _load(self._keeper.synth, os.fsencode(path), 0)
        if number < 0:
            raise AbcplayError(f"{path}: FluidSynth cannot load this SoundFont")
        address = fluidsynth.fluid_synth_get_sfont_by_id(self._keeper.synth, number)
        _to_first_preset(address)
        presets = iter(partial(_next_preset, address), None)
        places = [(_bank_of(preset), _program_of(preset)) for preset in presets]
        if not places:
            raise AbcplayError(f"{path}: this SoundFont has no instruments")
        return _Font(number, address, places)


@lru_cache(1)
def _fonts(path: str, state: tuple[int, ...]) -> _Fonts:
    return _Fonts(path)


def _new_synth() -> Any:
    return fluidsynth.Synth(_GAIN, _RATE, 16, **{"synth.lock-memory": 0})


class Fluid:
    rate = _RATE

    def __init__(self, soundfont: str) -> None:
        self.name = f"FluidSynth ({os.path.basename(os.path.realpath(soundfont))})"
        self._queue: list[tuple[int, bytes]] = []
        self._fonts = _fonts(soundfont, check_font(soundfont))
        self._synth = _new_synth()
        for font in self._fonts.all:
            _lend(self._synth.synth, font.address)
        for channel in range(16):
            self._choose(channel, 0)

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
            self.send(bytes((midi.CONTROL | channel, midi.ALL_SOUND_OFF, 0)))

    def close(self) -> None:
        for font in self._fonts.all:
            _take_back(self._synth.synth, font.address)
        self._synth.delete()

    def _choose(self, channel: int, program: int) -> None:
        """Left to itself, FluidSynth plays nothing for an instrument that the font lacks."""
        font, bank = self._fonts.all[0], self._synth.get_cc(channel, midi.BANK)
        if channel == midi.DRUMS:
            font, bank = self._fonts.all[-1], DRUM_BANK
        place = nearest_preset(font.places, bank, program)
        self._synth.program_select(channel, font.number, *place)

    def _obey(self, message: bytes) -> None:
        kind, channel = message[0] & 0xF0, message[0] & 15
        if kind == midi.NOTE_ON:
            self._synth.noteon(channel, *message[1:])
        elif kind == midi.NOTE_OFF:
            self._synth.noteoff(channel, message[1])
        elif kind == midi.CONTROL:
            self._synth.cc(channel, *message[1:])
        elif kind == midi.PROGRAM:
            self._choose(channel, message[1])
        elif kind == midi.BEND:
            self._synth.pitch_bend(channel, message[1] + 128 * message[2] - 8192)
