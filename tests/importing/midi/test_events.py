"""MIDI files as programs and keyboards really save them, and damaged ones."""

import random

import pytest
from support.midi_files import (
    END,
    abc_of,
    chunk,
    header,
    key,
    meta,
    meter,
    midi_file,
    note,
    number,
    played,
    tempo,
    track,
)

from abcplay.errors import AbcplayError
from abcplay.importing.midi import events
from abcplay.importing.midi.events import read_events
from abcplay.listening.inputs.midi_notes import read_channels
from abcplay.notation.book import Book
from abcplay.notation.parser import parse_tune
from abcplay.notation.source.source_text import Source
from abcplay.score.score import make_score

NOTES = played([(0, 60, 1), (1, 62, 1)])
CLEAN = midi_file(NOTES)
ODD_FILES = {
    "unknown chunk": header(1) + chunk(b"XFIH", b"a MTrk inside") + track(NOTES),
    "key out of range": midi_file([key(20), key(0, 7), *NOTES]),
    "unknown meta event": midi_file([meta(0.5, 8, "Program Name"), meta(1.5, 0x60, [1]), *NOTES]),
    "short meta events": midi_file([meta(0, kind, [4]) for kind in (0x51, 0x58, 0x59)] + NOTES),
    "no tempo": midi_file([meta(0, 0x51, [0, 0, 0]), *NOTES]),
    "system messages": midi_file([(0.5, b"\xf0\2\x7e\xf7"), (0.6, b"\xf8"), *NOTES]),
    "padding after it": CLEAN + b"\x1a" * 50,
    "RIFF": b"RIFF\0\0\0\0RMIDdata\0\0\0\0" + CLEAN,
    "wrong track length": CLEAN[:18] + b"\0\0\1\0" + CLEAN[22:],
    "no end of track": header(1) + chunk(b"MTrk", track(NOTES)[8:-4]),
    "timed in frames": header(1, (256 - 24) << 8 | 40) + track([tempo(60), *NOTES]),
    "running status": header(1)
    + chunk(b"MTrk", b"\0\x90\x3c\x50\0\xff\1\0\x83\x60\x3c\0\0\x3e\x50\x83\x60\x3e\0" + END),
    "a note left on": midi_file([*NOTES[:3], meta(2, 1, "end")]),
}


@pytest.mark.parametrize("data", ODD_FILES.values(), ids=ODD_FILES)
def test_an_odd_file_reads_as_a_clean_one(data, tmp_path):
    assert abc_of(data) == abc_of(CLEAN)
    (tmp_path / "take.mid").write_bytes(data)
    (notes,) = read_channels(str(tmp_path / "take.mid"))
    assert [note[:3] for note in notes] == [(0, 0.5, 60), (0.5, 1, 62)]


def test_a_key_that_is_struck_again_has_been_let_go():
    (only,) = read_events(midi_file(played([(0, 60, 1.5), (1, 60, 1)]))).tracks
    assert [note[:2] for note in only.notes] == [(0, 480), (480, 960)]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (CLEAN[:10], "ends too soon"),
        (CLEAN[:-6], "ends too soon"),
        (header(2) + track(NOTES), "ends too soon"),
        (header(1, 0) + track(NOTES), "beat has no length"),
        (header(1) + chunk(b"MTrk", b"\0\x3c\x50" + END), "of no kind"),
        (header(1) + chunk(b"MTrk", b"\xff" * 9 + END), "too long"),
        (header(2, kind=2) + track(NOTES) * 2, "type 2"),
        (midi_file([tempo(90)]), "no notes"),
        (header(1001) + track([]) * 1001, "limit of 1,000 tracks"),
        (midi_file(*[NOTES] * 126), "limit of 125 parts"),
        (midi_file(note(500_000, 60, 1)), "limit of 200,000 quarter notes"),
        (midi_file([meter(1, 32), meter(4, 4, 90_000), *note(90_000, 60, 1)]), "limit of .* bars"),
        (CLEAN + bytes(events.MOST_BYTES), "limit of 10 MB"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refusal_gives_the_cause_and_the_next_step(data, cause):
    with pytest.raises(AbcplayError, match=f"^this MIDI file [^\n]*{cause}[^\n]*; [^\n]+$"):
        abc_of(data)


def test_events_are_counted_over_all_tracks(monkeypatch):
    monkeypatch.setattr(events, "MOST_EVENTS", 9)
    assert read_events(CLEAN).tracks
    with pytest.raises(AbcplayError, match="limit of 9 events"):
        read_events(midi_file(NOTES, NOTES))


def song(rng):
    times = [n / 2 + rng.choice((0, 0, 0, 1 / 6, 0.25)) for n in range(16)]
    melody = played((time, rng.randrange(50, 80), rng.choice((0.2, 0.5, 1.5))) for time in times)
    words = [meta(time, 5, rng.choice(("la ", "|%", "-", "é\n"))) for time in times]
    opening = [meta(0, 3, "Song"), meter(3, 4), key(2), tempo(90), meter(6, 8, 3), key(-1, 1, 6)]
    drums = played(((n, 36 + n, 0) for n in range(8)), channel=9)
    return [opening, [*melody, *words, (1, b"\xb0\x40\x7f"), (2, b"\xc0\x28")], drums]


def changed_bytes(rng):
    data = bytearray(midi_file(*song(rng)))
    for _ in range(rng.randint(1, 4)):
        at = rng.randrange(len(data))
        size = rng.choice((1, 1, 1, 1, 0, 2))
        data[at : at + 1] = rng.choice((rng.randbytes(size), number(rng.randrange(128))))
    return bytes(data)


def changed_times(rng):
    spread, pace = rng.choice((0, 0.03, 0.3)), rng.choice((1, 1, 0.01, 0.77, 7))
    tracks = [[e for e in events if rng.random() < 0.8] for events in song(rng)]
    return midi_file(*([(t * pace + rng.gauss(0, spread), e) for t, e in each] for each in tracks))


def check_mutated(mutated, seeds):
    opened = 0
    for seed in seeds:
        try:
            text = abc_of(mutated(random.Random(seed)))
        except AbcplayError as error:
            assert str(error).startswith("this MIDI file") and "\n" not in str(error), seed
            continue
        (tune,) = Book(Source(text)).tunes
        found = make_score(parse_tune(tune)).diagnostics
        assert [d.message for d in found if d.severity != "note"] == [], (seed, text)
        opened += 1
    assert opened > len(seeds) / 4


@pytest.mark.parametrize("mutated", [changed_bytes, changed_times])
def test_a_mutated_file_is_refused_in_a_line_or_gives_clean_abc(mutated):
    check_mutated(mutated, range(80))
