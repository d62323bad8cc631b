"""Following ties through a playing order. One may lead into either ending of a repeat."""

from typing import TypeAlias

from abcplay.notation import limits
from abcplay.notation.ast import Note
from abcplay.notation.diagnostics import Log
from abcplay.notation.notes import Semitones
from abcplay.records import NamedTuple
from abcplay.score.measures import Visit

TiedNotes: TypeAlias = list[tuple[int, int]]  # the index of each one's visit, and in its measure


class _OpenTie(NamedTuple):
    notes: TiedNotes
    pitch: Semitones  # of the first
    last: Note
    end: int


def follow_ties(visits: list[Visit], log: Log | None) -> list[TiedNotes]:
    chains: list[TiedNotes] = []
    waiting: list[_OpenTie] = []
    joined: set[Note] = set()  # on some pass, which is enough
    join_ticks: set[int] = set()
    loose: dict[Note, bool] = {}  # and whether another note follows
    for at, (measure, start, _) in enumerate(visits):
        if not (waiting or measure.has_ties):
            continue
        for index, note in enumerate(measure.notes):
            notes, pitch, tick = None, note.pitch, start + note.offset
            for tie in waiting:
                same_line = note.written.accidental is None and note.written.step == tie.last.step
                if tie.end == tick and (same_line or pitch == tie.pitch):
                    notes, pitch = tie.notes, tie.pitch
                    notes.append((at, index))
                    waiting.remove(tie)
                    joined.add(tie.last)
                    join_ticks.add(tick)
                    break
            if note.written.tied:
                if notes is None:
                    chains.append(notes := [(at, index)])
                waiting.append(_OpenTie(notes, pitch, note.written, tick + note.length))
                limits.check(len(waiting), 128, "notes tied at once", note.written.start)
        for tie in [tie for tie in waiting if tie.end < start + measure.length]:
            waiting.remove(tie)
            if tie.end in join_ticks:  # a tie after a chord is for the notes that go on
                joined.add(tie.last)
            loose.setdefault(tie.last, any(start + n.offset == tie.end for n in measure.notes))
    places = {note.start for note in joined}  # the notes of a macro share one
    for last, has_successor in [*loose.items(), *((tie.last, False) for tie in waiting)]:
        if log and last.start not in places:
            places.add(last.start)
            _report(last, has_successor, log)
    return chains


def _report(note: Note, has_successor: bool, log: Log) -> None:
    if has_successor:
        help = "played as two notes; a slur is written (EG)"
        log.add_at(
            "tie-pitch", note.end, note.end + 1, "this tie joins two different pitches", help
        )
    else:
        log.add_at("dangling-tie", note.end, note.end + 1, "no note follows this tie", "ignored")
