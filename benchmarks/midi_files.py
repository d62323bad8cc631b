"""How many tunes come back from the MIDI files that abc2midi makes of them.

    python benchmarks/midi_files.py [--tuning] [--count N] [--only WAY] [-v] FOLDER...

Each tune has one voice, and loses its graces, decorations, chord symbols and `R:`. One that
abc2midi and abcplay play differently is passed over. The tunes fall into two halves by their
checksums: `--tuning` takes the half that the reader's weights were set on, and without it the
other half is measured. Every way but the first changes the file before it is read.

"With split bars" also counts a line that cuts one full bar in two, as at a repeat sign in a tune
whose `M:` is missing or wrong. "Gaps" is the share of all the times between notes that are right.
"""

import argparse
import io
import random
import re
import subprocess
import tempfile
import zlib
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import mido

from abcplay.export.midi.packing import midi_bytes
from abcplay.importing.midi.events import read_events
from abcplay.importing.midi.reader import read
from abcplay.notation.book import Book
from abcplay.notation.parser import parse_tune
from abcplay.notation.source.source_text import Source
from abcplay.notation.transcribing.tune import transcribe
from abcplay.performance.perform import build_sequence
from abcplay.score.score import make_score
from abcplay.setlist.preparing import options_for
from abcplay.setlist.settings import Settings

ORNAMENTS = r'"[^"]*"|![^!\s]*!|\+[^+\s]*\+|\{[^}]*\}|(\[[A-Z]:[^]]*\])|[~H-Wuv]|\.(?!\|)'
TOLERANCE = 0.02  # quarters


class Heard(NamedTuple):
    notes: list[tuple[float, int, float]]  # start, pitch and end
    key: int
    lines: list[float]


def plain(text: str) -> str:
    lines = [line for line in text.split("\n") if not re.match(r"%|[RwW]:", line)]
    return "\n".join(x if re.match(r"\w:", x) else re.sub(ORNAMENTS, r"\1", x) for x in lines)


def notes_in(data: bytes) -> list[tuple[float, int, float]]:
    file = read_events(data)
    notes = {
        (note.start / file.quarter, note.pitch, note.end / file.quarter)
        for track in file.tracks
        for note in track.notes
    }
    return sorted(notes, key=lambda note: (note[1], note[0]))


def heard(source: Source) -> Heard | None:
    score = make_score(parse_tune(Book(source).tunes[0]))
    sequence, _ = build_sequence(score, options_for(score, Settings().changed(plain=True)))
    if not sequence:
        return None
    file = read_events(data := midi_bytes(sequence))
    notes, lines = notes_in(data), [0.0]
    meters = [(at / file.quarter, m) for at, m in file.tracks[0].of_type("time_signature")]
    last = max(notes, default=(0,))[0]
    while lines[-1] < last + TOLERANCE:
        meter = [meter for at, meter in meters if at <= lines[-1] + TOLERANCE][-1]
        lines.append(lines[-1] + 4 * meter.numerator / meter.denominator)
    return Heard(notes, score.opening.key.fifths, lines[:-1])


def whole_bars(lines: list[float]) -> list[float]:
    """Without a double bar or a repeat sign in the middle of a bar, which leaves no trace."""
    kept = lines[:3]
    for line, later in zip(lines[3:], [*lines[4:], None], strict=False):
        if later != 2 * kept[-1] - kept[-2]:
            kept.append(line)
    return kept


def are_alike(ours: list, theirs: list, fields: int = 3, tolerance: float = TOLERANCE) -> bool:
    return len(ours) == len(theirs) and all(
        abs(a - b) <= tolerance
        for one, other in zip(ours, theirs, strict=True)
        for a, b in zip(one[:fields], other[:fields], strict=True)
    )


def remade(data: bytes, way: str) -> bytes:
    """With every velocity alike, and every note on its beat or near it."""
    rng, file = random.Random(zlib.crc32(data)), read_events(data)
    dropped = ("time_signature", "key_signature") if way in ("no-signatures", "no-click") else ()
    events = [
        e for t in file.tracks for e in t.messages if e[1].is_meta and e[1].type not in dropped
    ]
    is_by_hand = way in ("by-hand", "no-click")
    pace, drift = (
        rng.uniform(0.7, 1.3),
        rng.uniform(-0.1, 0.1) / max(n.end for t in file.tracks for n in t.notes),
    )

    def tick(time: float) -> int:
        time += rng.gauss(0, 20) if is_by_hand else 0  # 21 ms at 120 quarters a minute
        return max(round(time * pace * (1 + drift * time) if way == "no-click" else time), 0)

    for note in (note for track in file.tracks for note in track.notes):
        start = note.start - 1
        share = rng.uniform(0.7, 1) if is_by_hand else 0.85 if way == "short" else 1
        on = tick(start)
        off = max(tick(start + (note.end - start) * share), on + 1)
        events.append((on, mido.Message("note_on", note=note.pitch, velocity=80)))
        events.append((off, mido.Message("note_off", note=note.pitch)))
    events = [e for e in events if not (is_by_hand and e[1].type == "set_tempo")]
    track, now = mido.MidiTrack(), 0
    for time, message in sorted(events, key=lambda event: (event[0], event[1].type == "note_on")):
        track.append(message.copy(time=max(time - message.is_meta, 0, now) - now))
        now += track[-1].time
    mido.MidiFile(tracks=[track]).save(file=(saved := io.BytesIO()))
    return saved.getvalue()


def samples(folders: list[Path], is_tuning: bool, scratch: Path):
    texts = {
        plain(book.source.text[tune.start : tune.end])
        for folder in folders
        for path in folder.rglob("*.abc")
        for book in [Book(Source.from_path(str(path)))]
        for tune in book.tunes
    }
    for checksum, text in sorted((zlib.crc32(text.encode()), text) for text in texts):
        if checksum % 2 == is_tuning and "V:" not in text and (wanted := heard(Source(text))):
            (abc := scratch / "tune.abc").write_text(text + "\n")
            (midi := scratch / "tune.mid").unlink(missing_ok=True)
            subprocess.run(["abc2midi", abc, "-o", midi], capture_output=True)
            data = midi.read_bytes() if midi.exists() else b""
            if data and wanted.notes and are_alike(notes_in(data), wanted.notes, tolerance=0.1):
                yield text, data, wanted


def share_of_rhythm(got: Heard, wanted: Heard) -> float:
    """Of the gaps between notes, in whatever note value the reader chose for the beat."""
    ours, theirs = (
        [b[0] - a[0] for a, b in zip(notes, notes[1:], strict=False)]  # noqa: RUF007
        for notes in (sorted(got.notes), sorted(wanted.notes))
    )
    pairs = [*zip(ours, theirs, strict=False)]
    return max(sum(abs(a * n - b) < TOLERANCE for a, b in pairs) for n in (0.5, 1, 2)) / len(theirs)


def main() -> None:
    ways = ["abc2midi", "no-accents", "short", "no-signatures", "by-hand", "no-click"]
    parser = argparse.ArgumentParser()
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--tuning", action="store_true")
    parser.add_argument("--count", type=int, default=300)
    parser.add_argument("--only", choices=ways, action="append")
    parser.add_argument("-v", action="store_true", help="name what each tune gets wrong")
    arguments = parser.parse_args()
    totals = {way: Counter() for way in arguments.only or ways}
    with tempfile.TemporaryDirectory() as scratch:
        tunes = samples(arguments.folders, arguments.tuning, Path(scratch))
        for _, (text, data, wanted) in zip(range(arguments.count), tunes, strict=False):
            for way, total in totals.items():
                music = read(data if way == "abc2midi" else remade(data, way))
                got = heard(transcribe(music, "tune.mid"))
                right = {
                    "notes": are_alike(got.notes, wanted.notes, 2),
                    "lengths": are_alike(got.notes, wanted.notes),
                    "key": got.key == wanted.key,
                    "all three": are_alike(got.notes, wanted.notes) and got.key == wanted.key,
                    "bar lines": whole_bars(got.lines) == whole_bars(wanted.lines),
                    "with split bars": got.lines == wanted.lines,
                }
                total.update(right | {"gaps": share_of_rhythm(got, wanted), "tunes": 1})
                if arguments.v and not all(right.values()):
                    print(
                        way, Book(Source(text)).tunes[0].title, [k for k in right if not right[k]]
                    )
    for way, total in totals.items():
        count = total.pop("tunes")
        shares = "  ".join(f"{name} {number / count:.1%}" for name, number in total.items())
        print(f"{way:14}{count} tunes  {shares}")


if __name__ == "__main__":
    main()
