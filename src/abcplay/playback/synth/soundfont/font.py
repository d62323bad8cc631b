"""A SoundFont's presets. Only the samples that are played are read."""

import os
import struct
from functools import lru_cache
from itertools import islice, pairwise
from typing import Any

from abcplay.playback.synth.soundfont.generators import G
from abcplay.playback.synth.soundfont.riff import FontFile, Unplayable, check_font, damaged, naming
from abcplay.playback.synth.soundfont.samples import Sample, SampleHeader, check_decoder
from abcplay.playback.synth.soundfont.substitutes import Place, has_drums, nearest_preset
from abcplay.playback.synth.soundfont.zones import Layer, Zone, read_zones

_MOST_LAYERS = 32  # of one note
_MOST_ROWS = 0x10001  # indexes have 16 bits, and a table's last row only marks its end


class SoundFont:
    """All its tables are checked at once, so that none can go wrong in the middle of a tune."""

    def __init__(self, file: FontFile) -> None:
        self._file, tables = file, _Tables(file)
        version = int.from_bytes(file.read(tables.chunk(b"ifil")[:2]), "little")
        if version not in (2, 3):
            raise Unplayable(f"this SoundFont is of version {version}; only 2 and 3 can be played")
        presets = tables.rows(b"phdr", "<20xHHH12x")
        instruments = tables.rows(b"inst", "<20xH")
        headers = tables.rows(b"shdr", "<20x5IBb2xH")[:-1]
        self._presets = _ZoneTable(tables, b"p", presets, G.INSTRUMENT, len(instruments) - 1)
        self._instruments = _ZoneTable(tables, b"i", instruments, G.SAMPLE, len(headers))
        self._points = tables.chunk(b"smpl")
        self._headers = {n: SampleHeader(*headers[n]) for n in self._instruments.targets}
        for header in self._headers.values():
            header.check(self._points)
        if any(header.is_compressed for header in self._headers.values()):
            check_decoder()
        self._numbers: dict[Place, int] = {}
        for number, (program, bank, _) in enumerate(presets[:-1]):
            self._numbers.setdefault((bank, program), number)
        if not self._numbers or not self._headers:
            raise Unplayable("this SoundFont has no instruments")
        self.has_drums = has_drums(self._numbers)
        self.preset = lru_cache(1024)(self._preset)
        self.layers = lru_cache(4096)(self._layers)
        self._layer = lru_cache(1024)(self._new_layer)
        self._sample = lru_cache(1024)(self._read_sample)

    def _preset(self, bank: int, program: int) -> int:
        return self._numbers[nearest_preset(self._numbers, bank, program)]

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
        return Layer(outer, inner, self._sample(inner.target))

    def _read_sample(self, number: int) -> Sample:
        with naming(self._file.path):
            return self._headers[number].read(self._file, self._points)


class _Tables:
    def __init__(self, file: FontFile) -> None:
        self._file, self._chunks = file, file.chunks()

    def chunk(self, name: bytes) -> range:
        if name not in self._chunks:
            raise damaged(f"it has no `{name.decode()}` chunk")
        return self._chunks[name]

    def rows(self, name: bytes, layout: str, least: int = 1) -> list[Any]:
        chunk, size = self.chunk(name), struct.calcsize(layout)
        if len(chunk) % size or len(chunk) < least * size:
            raise damaged(f"its `{name.decode()}` chunk has the wrong size")
        return list(struct.iter_unpack(layout, self._file.read(chunk[: _MOST_ROWS * size])))


class _ZoneTable:
    """The zones of all the presets, or of all the instruments. Each is unpacked on first use."""

    def __init__(
        self, tables: _Tables, letter: bytes, headers: list[Any], last: int, target_count: int
    ) -> None:
        self._firsts = [header[-1] for header in headers]
        self._bags = tables.rows(letter + b"bag", "<HH")
        self._generators = tables.rows(letter + b"gen", "<Hh")
        self._modulators = tables.rows(letter + b"mod", "<HHhHH", least=0)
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
    with naming(path):
        return _opened(os.path.abspath(path), check_font(path))


@lru_cache(2)
def _opened(path: str, state: tuple[int, ...]) -> SoundFont:
    return SoundFont(FontFile(path))
