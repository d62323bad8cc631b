"""`--listen` with a file: nothing is played, and the report comes at once."""

from collections import Counter
from contextlib import closing

from abcplay.cli.arguments import Arguments
from abcplay.cli.listening.report import print_rows, suggestion
from abcplay.cli.messages import Printing
from abcplay.cli.reports import complain, with_flags
from abcplay.errors import AbcplayError
from abcplay.listening.inputs.files import Take
from abcplay.listening.marking.marks import MISTAKES, Mark
from abcplay.listening.marking.summary import listed, not_played, summarize
from abcplay.listening.marking.take import mark_file
from abcplay.listening.notes import pitch_name
from abcplay.listening.part import Lesson, followed_voice
from abcplay.performance.sequence import Sequence
from abcplay.playback.c_stderr import hiding_c_stderr
from abcplay.setlist.preparing import prepare
from abcplay.setlist.setlist import Setlist

_MOST_SHOWN = 10


def mark_take(setlist: Setlist, arguments: Arguments) -> bool:
    assert arguments.input
    items, tunes = setlist.items, setlist.tunes
    if len(items) > 1:
        advice = "choose one with --tune, or give --set if it has them all in turn"
        raise AbcplayError(
            f"a take is marked against one tune, and there are {len(tunes):,}; {advice}"
        )
    settings = setlist.settings.changed(echo=None, loop=False, count_in=False, metronome=False)
    sequence, prepared = prepare(items[0], settings) if items else (None, [])
    messages = Printing(arguments.quiet, settings.proofreading.strict)
    for tune, each in zip(tunes, prepared, strict=True):
        messages.report(tune, each.report)
    if not sequence:
        return False
    part = Lesson(sequence, followed_voice(sequence, settings.mix.solo, settings.mix.mute)).notes
    with hiding_c_stderr(), closing(Take(arguments.input)) as take:
        marks, lines = mark_file(take, part)
        notices = take.notices()
    for notice in [] if arguments.quiet else notices:
        complain(notice)
    if arguments.json:
        print_rows(marks, sequence)
    else:
        print(*map(with_flags, lines), *_mistakes(marks, sequence), sep="\n", flush=True)
        if (summary := summarize(marks)).lines[0] in lines:  # and not a take in another key
            messages.advise(suggestion(summary, tunes))
    return messages.is_complete


def _mistakes(marks: list[Mark], sequence: Sequence) -> list[str]:
    """Each on a line, where they are few enough. One in a repeat says which times it came."""
    untried, playings = not_played(marks), Counter[object]()
    times: dict[tuple[object, str, str], dict[int, None]] = {}
    for at, mark in enumerate(marks):
        note = id(sequence.tunes[mark.note.tune].piece), mark.note.span
        playings[note] += mark.verdict != "extra"
        if mark.verdict in MISTAKES and at not in untried:
            times.setdefault((note, *_described(mark, sequence)), {})[playings[note]] = None
    lines = [
        f"  {place}{_which_times([*these], playings[note])}: {what}"
        for (note, place, what), these in times.items()
    ]
    return lines if len(lines) <= _MOST_SHOWN else []


def _which_times(times: list[int], of: int) -> str:
    if len(times) == of:
        return {1: "", 2: ", both times"}.get(of, ", every time")
    return f", time{'s' * (len(times) > 1)} {listed([*map(str, times)])} of {of}"


def _described(mark: Mark, sequence: Sequence) -> tuple[str, str]:
    note, verdict, heard = mark
    piece = sequence.tunes[note.tune].piece
    line, column = piece.source.locate(note.span[0])
    written, played = (pitch_name(pitch or 0, note.fifths) for pitch in (note.pitches[-1], heard))
    what = {"wrong": f"{played} for {written}", "extra": f"an extra {played} after {written}"}
    place = f"bar {note.bar}"
    if not piece.source.origin:  # a MusicXML or MIDI file has no lines to look at
        place += f" (line {line}, column {column})"
    return place, what.get(verdict, f"{written} {verdict}")
