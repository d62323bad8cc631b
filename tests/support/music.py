"""Small tunes, and what mido reads from their MIDI files. Times are in quarter notes."""

import io
import re
from fractions import Fraction
from typing import NamedTuple

import mido

import abcplay
from abcplay.export.midi.packing import midi_bytes
from abcplay.performance.perform import build_sequence
from abcplay.score.score import make_score
from abcplay.setlist import preparing
from abcplay.setlist.settings import Settings


class Note(NamedTuple):
    start: Fraction
    pitch: int
    length: Fraction
    velocity: int
    channel: int
    track: str

    def __str__(self):
        return f"{self.pitch}@{self.start}+{self.length}"


class Heard:
    def __init__(self, data):
        self.file = mido.MidiFile(file=io.BytesIO(data), charset="utf-8")
        self.events = []  # time, track name, message
        self.notes = []
        for track in self.file.tracks:
            self._read(track)
        self.notes.sort()
        self.events.sort(key=lambda event: event[0])

    def _read(self, track):
        tick, down = 0, {}
        for message in track:
            tick += message.time
            now = Fraction(tick, self.file.ticks_per_beat)
            self.events.append((now, track.name, message))
            if message.type == "note_on":
                assert message.velocity, "a note that is never heard"
                down.setdefault((message.channel, message.note), []).append((now, message.velocity))
            elif message.type == "note_off":
                start, velocity = down[message.channel, message.note].pop(0)
                note = Note(start, message.note, now - start, velocity, message.channel, track.name)
                self.notes.append(note)
        assert not any(down.values()), "a note hangs"

    def track(self, name):
        return [note for note in self.notes if note.track == name]

    def values(self, kind, field):
        return [(at, getattr(m, field)) for at, _, m in self.events if m.type == kind]

    def programs(self, name):
        changes = (m for _, track, m in self.events if track == name and m.type == "program_change")
        return [message.program for message in changes]

    def tempos(self):
        return [(at, round(mido.tempo2bpm(t), 1)) for at, t in self.values("set_tempo", "tempo")]

    def tempo_at(self, quarters):
        return [tempo for at, tempo in self.tempos() if at <= quarters][-1]

    def controls(self, number):
        changes = ((at, m) for at, _, m in self.events if m.type == "control_change")
        return " ".join(f"{m.value}@{at}" for at, m in changes if m.control == number)

    def drums(self):
        return " ".join(f"{note.pitch}@{note.start}" for note in self.notes if note.channel == 9)

    def markers(self):
        return " ".join(f"{text}@{at}" for at, text in self.values("marker", "text"))

    def bar_lines(self):
        """Where a sequencer that reads the time signatures starts each bar."""
        signatures = [(at, m) for at, _, m in self.events if m.type == "time_signature"]
        starts, end = [Fraction(0)], max(note.start + note.length for note in self.notes)
        while starts[-1] < end:
            signature = [m for at, m in signatures if at <= starts[-1]][-1]
            starts.append(starts[-1] + Fraction(4 * signature.numerator, signature.denominator))
        return " ".join(map(str, starts[:-1]))

    def lyrics(self):
        return " ".join(f"{text.strip()}@{at}" for at, text in self.values("lyrics", "text"))

    def seconds(self, quarters):
        tempos = [*self.values("set_tempo", "tempo"), (quarters, 0)]
        return sum(
            (min(end, quarters) - start) * tempo / 1e6
            for (start, tempo), (end, _) in zip(tempos, tempos[1:], strict=False)  # noqa: RUF007
            if start < quarters
        )


def tune(body, header="M:4/4\nL:1/4", key="C"):
    return body if re.search("(?m)^X:", body) else f"X:1\nT:Test\n{header}\nK:{key}\n{body}\n"


def score_of(text, accidentals="pitch"):
    return make_score(abcplay.parse(tune(text))[0], accidentals)


def performed(text, **options):
    """The options are fields of the settings."""
    score = preparing.score_of(abcplay.parse(tune(text))[0], Settings().changed(**options))
    return build_sequence(score, options_for(score, **options))


def options_for(score, **fields):
    return preparing.options_for(score, Settings().changed(**fields))


def played(score, **fields):
    return build_sequence(score, options_for(score, **fields))[0]


def sequence_of(text, **options):
    sequence, diagnostics = performed(text, **options)
    assert sequence, diagnostics
    return sequence


def hear(text, **options):
    return Heard(midi_bytes(sequence_of(text, **options)))


def written(text, **options):
    return " ".join(map(str, hear(text, plain=True, **options).notes))


def pitches(text, **options):
    return [note.pitch for note in hear(text, plain=True, **options).notes]


def letters(text, **options):
    """The order in which notes of the C major scale are played."""
    return "".join("C D EF G A Bc d ef g a b"[pitch - 60] for pitch in pitches(text, **options))


def diagnostics(text):
    return performed(text)[1]


def problems(text):
    return [diagnostic.name for diagnostic in diagnostics(text)]
