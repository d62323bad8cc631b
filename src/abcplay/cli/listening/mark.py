"""`--listen` with a file: nothing is played, and the report comes at once."""

import sys
from contextlib import closing

from abcplay.cli.arguments import Arguments
from abcplay.cli.listening.report import print_rows
from abcplay.cli.prepare import Preparer
from abcplay.cli.reports import complain
from abcplay.errors import AbcplayError
from abcplay.listening.inputs.files import Take
from abcplay.listening.marking.marks import MISTAKES, Mark
from abcplay.listening.marking.take import mark_file
from abcplay.listening.notes import pitch_name
from abcplay.listening.part import Lesson, followed_voice
from abcplay.notation.book import Tune
from abcplay.performance.sequence import Sequence
from abcplay.playback.c_stderr import hiding_c_stderr

_MOST_SHOWN = 10


def mark_take(tunes: list[Tune], arguments: Arguments) -> bool:
    assert arguments.input
    if not tunes:
        return False
    if len(tunes) > 1 and not arguments.is_set:
        advice = "choose one with --tune, or give --set if it has them all in turn"
        raise AbcplayError(
            f"a take is marked against one tune, and there are {len(tunes):,}; {advice}"
        )
    options = arguments.options._replace(echo=None, loop=False, count_in=False, metronome=False)
    preparer = Preparer(arguments._replace(options=options))
    sequence, prepared = preparer.prepare_together(tunes)
    sys.stderr.writelines(map(preparer.report, prepared))
    if not sequence:
        return False
    part = Lesson(sequence, followed_voice(sequence, options.solo, options.mute)).notes
    with hiding_c_stderr(), closing(Take(arguments.input)) as take:
        marks, lines = mark_file(take, part)
        notices = take.notices()
    for notice in [] if arguments.quiet else notices:
        complain(notice)
    if arguments.json:
        print_rows(marks, sequence)
    else:
        print(*lines, *_mistakes(marks, sequence), sep="\n")
    return all(tune.sequence for tune in prepared)


def _mistakes(marks: list[Mark], sequence: Sequence) -> list[str]:
    """Each on a line, where they are few enough to take in."""
    mistakes = [mark for mark in marks if mark.verdict in MISTAKES]
    return [_described(mark, sequence) for mark in mistakes] if len(mistakes) <= _MOST_SHOWN else []


def _described(mark: Mark, sequence: Sequence) -> str:
    note, verdict, heard = mark
    piece = sequence.tunes[note.tune].piece
    line, column = piece.source.locate(note.span[0])
    written, played = (pitch_name(pitch or 0, note.fifths) for pitch in (note.pitches[-1], heard))
    what = {"wrong": f"{played} for {written}", "extra": f"an extra {played} after {written}"}
    place = f"bar {note.bar} (line {line}, column {column})"
    return f"  {place}: {what.get(verdict, f'{written} {verdict}')}"
