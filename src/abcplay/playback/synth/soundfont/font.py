"""A SoundFont's presets. The file is mapped, so only the samples that are played are read."""

import mmap
import os
import stat
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from itertools import islice, pairwise
from typing import Any

from abcplay.errors import AbcplayError
from abcplay.playback.synth.soundfont.generators import G
from abcplay.playback.synth.soundfont.riff import Unplayable, check_opening, damaged, read_chunks
from abcplay.playback.synth.soundfont.zones import Layer, Sample, Zone, read_zones

DRUM_BANK = 128
_MOST_LAYERS = 32  # of one note
_COMPRESSED, _IN_ROM = 0x10, 0x8000  # flags of a sample
_FAMILY = 8  # General MIDI's programs come in families of this many
_MIDDLE_C = 60

Chunks = dict[bytes, memoryview]


class SoundFont:
    """All its tables are checked at once, so that nothing can go wrong in the middle of a tune."""

    def __init__(self, data: memoryview) -> None:
        chunks = read_chunks(data)
        version = int.from_bytes(_chunk(chunks, b"ifil")[:2], "little")
        if version == 3:
            raise _compressed()
        if version != 2:
            raise Unplayable(f"this SoundFont is of version {version}, and only 2 can be played")
        presets = _rows(chunks, b"phdr", "<20xHHH12x")
        instruments = _rows(chunks, b"inst", "<20xH")
        headers = _rows(chunks, b"shdr", "<20x5IBb2xH")[:-1]
        self._presets = _ZoneTable(chunks, b"p", presets, G.INSTRUMENT, len(instruments) - 1)
        self._instruments = _ZoneTable(chunks, b"i", instruments, G.SAMPLE, len(headers))
        points = _chunk(chunks, b"smpl")
        self._samples = {n: _sample(points, *headers[n]) for n in self._instruments.targets}
        self._numbers: dict[tuple[int, int], int] = {}
        for number, (program, bank, _) in enumerate(presets[:-1]):
            self._numbers.setdefault((bank, program), number)
        if not self._numbers or not self._samples:
            raise Unplayable("this SoundFont has no instruments")
        self.has_drums = any(bank == DRUM_BANK for bank, _ in self._numbers)
        self.preset = lru_cache(1024)(self._preset)
        self.layers = lru_cache(4096)(self._layers)
        self._layer = lru_cache(1024)(self._new_layer)

    def _preset(self, bank: int, program: int) -> int:
        """The number of a preset, or of the most like it: the same program, or else its family."""

        def unlikeness(place: tuple[int, int]) -> tuple[int, ...]:
            other_bank, other = place
            is_other_kind = (other_bank == DRUM_BANK) != (bank == DRUM_BANK)
            is_other_family = other // _FAMILY != program // _FAMILY
            return is_other_kind, other != program, is_other_family, other_bank != bank, *place

        return self._numbers[min(self._numbers, key=unlikeness)]

    def _layers(self, preset: int, key: int, velocity: int) -> list[Layer]:
        """What sounds for a note. The two halves of a stereo sample are a layer each."""
        found = (
            self._layer(preset, number, inner)
            for number, zone in enumerate(self._presets.zones(preset))
            if zone.holds(key, velocity)
            for inner in self._instruments.holding(zone.target, key, velocity)
        )
        return list(islice(found, _MOST_LAYERS))

    def _new_layer(self, preset: int, number: int, inner_number: int) -> Layer:
        outer = self._presets.zones(preset)[number]
        inner = self._instruments.zones(outer.target)[inner_number]
        return Layer(outer, inner, self._samples[inner.target])


class _ZoneTable:
    """The zones of all the presets, or of all the instruments. Each is unpacked on first use."""

    def __init__(
        self, chunks: Chunks, letter: bytes, headers: list[Any], last: int, target_count: int
    ) -> None:
        self._firsts = [header[-1] for header in headers]
        self._bags = _rows(chunks, letter + b"bag", "<HH")
        self._generators = _rows(chunks, letter + b"gen", "<Hh")
        self._modulators = _rows(chunks, letter + b"mod", "<HHhHH", least=0)
        self._last = last
        owner, target = (
            ("preset", "an instrument") if letter == b"p" else ("instrument", "a sample")
        )
        for indexes, most in (
            (self._firsts, len(self._bags) - 1),
            ([bag[0] for bag in self._bags], len(self._generators)),
            ([bag[1] for bag in self._bags], len(self._modulators)),
        ):
            if indexes != sorted(indexes) or indexes[-1] > most:
                raise damaged(f"its {owner} zones are out of order or missing")
        used = self._generators[: self._bags[-1][0]]
        self.targets = {amount & 0xFFFF for generator, amount in used if generator == last}
        if max(self.targets, default=-1) >= target_count:
            raise damaged(f"it names {target} that it does not have")
        self.zones = lru_cache(256)(self._zones)
        self.holding = lru_cache(256)(self._holding)

    def _zones(self, number: int) -> list[Zone]:
        bags = self._bags[self._firsts[number] : self._firsts[number + 1] + 1]
        rows = (
            (self._generators[bag[0] : after[0]], self._modulators[bag[1] : after[1]])
            for bag, after in pairwise(bags)
        )
        return read_zones(rows, self._last)

    def _holding(self, number: int, key: int, velocity: int) -> list[int]:
        return [n for n, zone in enumerate(self.zones(number)) if zone.holds(key, velocity)]


def open_font(path: str) -> SoundFont:
    """A font stays open, so a second tune finds it ready, along with the notes made from it."""
    with _naming(path):
        return _mapped(os.path.abspath(path), *_checked_state(path))


def check_font(path: str) -> None:
    """Only that it is a whole SoundFont, of whatever version."""
    with _naming(path):
        _checked_state(path)


def _checked_state(path: str) -> tuple[int, ...]:
    status = os.stat(path)
    if not stat.S_ISREG(status.st_mode):  # opening a pipe could wait for ever
        raise Unplayable("this is not a SoundFont (.sf2) file")
    with open(path, "rb") as file:
        check_opening(file.read(12), status.st_size)
    return status.st_ino, status.st_size, status.st_mtime_ns


@lru_cache(2)
def _mapped(path: str, *state: int) -> SoundFont:
    with open(path, "rb") as file:
        return SoundFont(memoryview(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)))


@contextmanager
def _naming(path: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise AbcplayError(f"{path}: {error.strerror}") from error
    except Unplayable as error:
        raise AbcplayError(f"{path}: {error}") from error


def _chunk(chunks: Chunks, name: bytes) -> memoryview:
    if name not in chunks:
        raise damaged(f"it has no `{name.decode()}` chunk")
    return chunks[name]


def _rows(chunks: Chunks, name: bytes, layout: str, least: int = 1) -> list[Any]:
    """A table's last row only marks its end. Indexes have 16 bits, so no more rows can count."""
    chunk, size = _chunk(chunks, name), struct.calcsize(layout)
    if len(chunk) % size or len(chunk) < least * size:
        raise damaged(f"its `{name.decode()}` chunk has the wrong size")
    return list(struct.iter_unpack(layout, chunk[: 0x10001 * size]))


def _sample(points: memoryview, start: int, end: int, *rest: int) -> Sample:
    loop_start, loop_end, rate, root_key, correction, flags = rest
    if flags & _COMPRESSED:
        raise _compressed()
    if flags & _IN_ROM:
        raise Unplayable("this SoundFont needs the samples in a sound card's ROM")
    if not start <= end <= len(points) // 2:
        raise damaged("a sample lies outside the sample data")
    if not rate:
        raise damaged("a sample has no sample rate")
    root_key = root_key if root_key <= 127 else _MIDDLE_C  # as for a sound with no pitch
    return Sample(points, start, end, loop_start, loop_end, rate, root_key, correction)


def _compressed() -> Unplayable:
    cause = "the built-in synthesizer cannot play a compressed SoundFont (.sf3)"
    return Unplayable(f"{cause}; use an .sf2 file, or --synth fluidsynth")
