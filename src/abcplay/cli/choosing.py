"""The setlist that the command line asks for."""

import os
import re
import sys
from typing import TYPE_CHECKING

from abcplay.cli.arguments import Arguments
from abcplay.cli.messages import Printing
from abcplay.cli.reports import name_to_type, quoted
from abcplay.collection.books import STANDARD_INPUT, BookFile, Name
from abcplay.errors import AbcplayError
from abcplay.notation import limits
from abcplay.notation.book import Tune
from abcplay.setlist.choosing import Rank, Selection, choose
from abcplay.setlist.messages import Messages
from abcplay.setlist.setlist import Setlist, make_setlist, shuffled

if TYPE_CHECKING:
    from abcplay.collection.index import Music

_MOST_NAMED = 4


def gather(arguments: Arguments) -> tuple[Setlist, bool]:
    """And whether all the tunes were found. Failures are reported."""
    selection, homes = arguments.selection, set[str]()
    with Printing(arguments.quiet) as messages:
        if arguments.due:
            from abcplay.cli.repertoire.due import choose_due

            tunes, homes = choose_due(arguments, messages, _read_input)
        else:
            tunes = choose(selection, messages, _read_input, _by_ear(arguments, messages))
    if not (tunes or arguments.due) and messages.is_complete:
        messages.refuse(f"there is no tune in {', '.join(selection.files)}")
    if not messages.is_complete:
        _mention_recordings(selection, messages)
    if arguments.is_set:
        _mention_shared_titles(tunes, selection, messages)
    inputs = *selection.files, *homes, *filter(None, [arguments.input])
    settings, is_set, together = arguments.settings, arguments.is_set, arguments.together
    if not (is_set or together) and arguments.command in ("play", "output"):
        _mention_band(tunes, messages)
    times = settings.practice.times if "times" in arguments.typed else None
    setlist = make_setlist(tunes, settings, is_set, together, times, inputs)
    if arguments.shuffle:
        setlist = shuffled(setlist, arguments.is_set)
    return setlist, messages.is_complete


def _by_ear(arguments: Arguments, messages: Printing) -> Rank | None:
    if not arguments.identify:
        return None
    from abcplay.cli.listening.identify import identify_tunes

    def rank(rows: list["Music"], count: int, _: Messages) -> list[tuple[int, float]]:
        messages.end_progress()
        return identify_tunes(rows, arguments.input, count, arguments.quiet, messages.refuse)

    return rank


def _mention_recordings(selection: Selection, messages: Messages) -> None:
    from abcplay.listening.inputs.sources import is_recording

    if file := next(filter(is_recording, filter(os.path.isfile, selection.files)), None):
        advice = f"abcplay TUNES/ --identify {quoted(file)} finds its tune among yours"
        messages.advise(f"{file} is a recording; {advice}")


def _mention_band(tunes: list[Tune], messages: Messages) -> None:
    if len(tunes) > 1 and "%%" in tunes[0].book.source.text[:2000]:  # which spares most the import
        from abcplay.score.rewriting.together import are_parts_of_a_band

        if are_parts_of_a_band(tunes):
            parts = f"these {len(tunes):,} tunes are the parts of one piece"
            messages.advise(f"{parts}; add --together to hear them at once")


def _mention_shared_titles(tunes: list[Tune], selection: Selection, messages: Messages) -> None:
    """Whoever makes a set means one setting by a title, and books often have several."""
    from abcplay.collection.titles import matching

    for path, selector in [*selection.names, *(Name("", one) for one in selection.selectors)]:
        if not selector or re.fullmatch(r"(?:X:)?[0-9]+-[0-9]+", selector.strip()):
            continue
        taken = matching([t for t in tunes if path in ("", t.book.source.name)], selector)
        if len(names := list(dict.fromkeys(map(name_to_type, taken)))) > 1:
            more = " and more, which --list shows" if len(names) > _MOST_NAMED else ""
            messages.advise(
                f"`{selector}` puts {len(names):,} tunes into the set;"
                f" for just one, name it as a file: {', '.join(names[:_MOST_NAMED])}{more}"
            )


def _read_input() -> BookFile:
    try:
        return BookFile(STANDARD_INPUT, sys.stdin.buffer.read(limits.FILE_BYTES + 1), None)
    except (AttributeError, OSError) as error:
        raise AbcplayError("standard input cannot be read") from error
