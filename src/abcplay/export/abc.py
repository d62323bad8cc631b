"""ABC: the chosen tunes as they are typed, in another key or with chords if that is asked for."""

from contextlib import closing
from functools import partial

from abcplay.errors import AbcplayError
from abcplay.export.output_file import Contents, OutputFile
from abcplay.notation.book import Tune
from abcplay.notation.writing.tunebook import tunebook_bytes
from abcplay.score.rewriting.abc import tune_as_abc
from abcplay.setlist.messages import Messages, Report
from abcplay.setlist.preparing import check, score_of
from abcplay.setlist.settings import Settings
from abcplay.workers.pool import each_result


def abc_files(files: list[OutputFile], settings: Settings, messages: Messages) -> Contents:
    tunes, done = [tune for file in files for tune in file.tunes], 0
    with closing(each_result(partial(_text, settings), tunes)) as results:
        for file in files:
            written = []
            for tune, (text, report) in zip(file.tunes, results, strict=False):
                written += [(tune, text)] if text else []
                messages.report(tune, report)
                messages.show((done := done + 1) / len(tunes))
            yield tunebook_bytes(written) if written else b""


def _text(settings: Settings, tune: Tune) -> tuple[str, Report]:
    """A tune that cannot be written has no text."""
    report = check(score_of(tune, settings), settings)
    accidentals, auto_chords, tonic, transpose = settings.arrangement
    try:
        if report.is_usable:
            return tune_as_abc(tune, accidentals, transpose, tonic, auto_chords), report
    except AbcplayError as error:
        report = report._replace(refusal=str(error))
    return "", report
