"""MusicXML and SVG: each tune as it is written."""

from collections.abc import Generator
from contextlib import closing
from functools import partial

from abcplay.errors import AbcplayError
from abcplay.export.output_file import Contents, OutputFile
from abcplay.notation.book import Tune
from abcplay.setlist.messages import Messages, Report
from abcplay.setlist.preparing import check, score_of, staff_of
from abcplay.setlist.settings import Settings
from abcplay.workers.pool import each_result


def musicxml_of_each(
    tunes: list[Tune], settings: Settings, messages: Messages, to_edit: bool = False
) -> Generator[bytes, None, None]:
    """A tune that cannot be drawn has no bytes."""
    with closing(each_result(partial(_musicxml, settings, to_edit), tunes)) as results:
        for tune, (musicxml, report) in zip(tunes, results, strict=True):
            messages.report(tune, report)
            yield musicxml


def musicxml_files(files: list[OutputFile], settings: Settings, messages: Messages) -> Contents:
    return musicxml_of_each([file.tunes[0] for file in files], settings, messages, to_edit=True)


def svg_files(files: list[OutputFile], settings: Settings, messages: Messages) -> Contents:
    from abcplay.engraving.svg import svg_of_each

    tunes = [file.tunes[0] for file in files]
    with (
        closing(musicxml_of_each(tunes, settings, messages)) as documents,
        closing(svg_of_each(documents, settings.look.zoom / 100, len(tunes))) as pictures,
    ):
        for tune, picture in zip(tunes, pictures, strict=True):
            if isinstance(picture, AbcplayError):  # one tune's crash does not stop a book
                messages.refuse(picture, tune)
            yield picture.encode() if isinstance(picture, str) else b""


def _musicxml(settings: Settings, to_edit: bool, tune: Tune) -> tuple[bytes, Report]:
    score = score_of(tune, settings)
    report = check(score, settings)
    if to_edit and len(score.voices) > 1:
        from abcplay.score.rewriting.written_out import written_out

        score = written_out(score)
    try:
        musicxml, advice = staff_of(score, settings) if report.is_usable else (b"", "")
    except AbcplayError as error:
        return b"", report._replace(refusal=str(error))
    return musicxml, report._replace(advice=advice)
