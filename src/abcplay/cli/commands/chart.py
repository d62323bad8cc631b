"""`--chart`: the chords alone, in the terminal."""

import shutil

from abcplay.cli.arguments import Arguments
from abcplay.cli.messages import Printing
from abcplay.engraving.chart.text import chart_text
from abcplay.errors import AbcplayError
from abcplay.notation.source.escapes import printable
from abcplay.setlist.preparing import chart_of, check, score_of
from abcplay.setlist.setlist import Setlist, TuneSet, entries_of


def print_charts(setlist: Setlist, arguments: Arguments) -> bool:
    settings, width = setlist.settings, shutil.get_terminal_size().columns
    messages = Printing(arguments.quiet, settings.proofreading.strict)
    for item in setlist.items:
        if isinstance(item, TuneSet) and (name := printable(item.name)):
            print(name, "=" * min(len(name), width), "", sep="\n")
        for entry in entries_of(item):
            score = score_of(entry.tune, settings)
            messages.report(entry.tune, report := check(score, settings))
            try:
                if report.is_usable:
                    chart = chart_of(score, settings)
                    print(chart_text(chart, width, entry.how_often.lower()), end="\n\n")
            except AbcplayError as error:
                messages.refuse(error, entry.tune)
    return messages.is_complete
