"""Small SoundFonts, made to order."""

import io
import struct
from typing import NamedTuple

import numpy as np
import soundfile

from abcplay.playback.synth.soundfont.generators import G

RATE = 44100
COMPRESSED = 0x10


class Wave(NamedTuple):
    points: np.ndarray  # from -1 to 1
    loop: tuple[int, int]
    rate: int = RATE
    root_key: int = 69
    correction: int = 0
    flags: int = 1


def partials(*numbers, periods=8):
    """Harmonics of exactly 440 Hz, with the middle periods as the loop."""
    phases = 2 * np.pi * np.arange(100 * periods) / 100
    points = sum(np.sin(number * phases) for number in numbers) / len(numbers) / 2
    return Wave(points, (200, 100 * periods - 200), rate=44000)


SINE = partials(1)
LOOPED = {G.LOOP_MODE: 1, G.SAMPLE: 0}


def between(low, high):
    return low | high << 8


def chunk(name, body):
    return name + struct.pack("<I", len(body)) + body


def font_bytes(instruments=([LOOPED],), presets=None, waves=(SINE,), version=2):
    """A zone is a dict of generators, and of modulators under keys of four numbers.

    `presets` maps a bank and program to zones. By default, each instrument is a program.
    """
    if presets is None:
        presets = {(0, n): [{G.INSTRUMENT: n}] for n in range(len(instruments))}
    points, headers = b"", b""
    for wave in waves:
        if wave.flags & COMPRESSED:
            stream = io.BytesIO()
            soundfile.write(stream, wave.points, wave.rate, format="OGG", compression_level=0)
            places = len(points), len(points) + len(stream.getvalue()), *wave.loop
            headers += struct.pack("<20x5IBb2xH", *places, *wave[2:])
            points += stream.getvalue()
            continue
        start = len(points) // 2
        places = (start + at for at in (0, len(wave.points), *wave.loop))
        headers += struct.pack("<20x5IBb2xH", *places, *wave[2:])
        points += (wave.points * 32767).astype("<i2").tobytes() + bytes(92)
    firsts, preset_tables = _tables(b"p", presets.values())
    places = zip([*presets, (0, 0)], firsts, strict=True)
    rows = (struct.pack("<20xHHH12x", program, bank, first) for (bank, program), first in places)
    tables = chunk(b"phdr", b"".join(rows)) + preset_tables
    firsts, instrument_tables = _tables(b"i", instruments)
    tables += chunk(b"inst", b"".join(struct.pack("<20xH", first) for first in firsts))
    tables += instrument_tables + chunk(b"shdr", headers + bytes(46))
    info = chunk(b"ifil", struct.pack("<HH", version, 4))
    lists = b"INFO" + info, b"sdta" + chunk(b"smpl", points), b"pdta" + tables
    return chunk(b"RIFF", b"sfbk" + b"".join(chunk(b"LIST", body) for body in lists))


def write_font(folder, *parts, **more):
    (folder / "test.sf2").unlink(missing_ok=True)  # an earlier one may still be open
    (folder / "test.sf2").write_bytes(font_bytes(*parts, **more))
    return str(folder / "test.sf2")


def _tables(letter, owners):
    firsts, bags, generators, modulators = [0], [bytes(4)], [], []
    for zones in owners:
        for zone in zones:
            for key in sorted(zone, key=lambda key: key in (G.INSTRUMENT, G.SAMPLE)):
                if isinstance(key, tuple):
                    modulators.append(struct.pack("<HHhHH", *key[:2], zone[key], *key[2:]))
                else:
                    generators.append(struct.pack("<HH", key, zone[key] & 0xFFFF))
            bags.append(struct.pack("<HH", len(generators), len(modulators)))
        firsts.append(len(bags) - 1)
    rows = {b"bag": bags, b"mod": [*modulators, bytes(10)], b"gen": [*generators, bytes(4)]}
    return firsts, b"".join(chunk(letter + name, b"".join(rows[name])) for name in rows)
