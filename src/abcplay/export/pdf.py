"""PDF: the chosen tunes and sets as a book, of staves or of chord charts."""

from collections.abc import Callable, Generator, Iterator
from contextlib import ExitStack, closing
from functools import partial
from typing import NamedTuple, TypeAlias, TypeVar

from abcplay.engraving.book import outline as book
from abcplay.engraving.book.outline import Group, Outline, Style
from abcplay.engraving.book.pages import Drawn, Pages
from abcplay.engraving.book.pdf import Typesetter
from abcplay.engraving.strips import Drawing
from abcplay.engraving.svg import Engraver, draw_each
from abcplay.errors import AbcplayError
from abcplay.export.output_file import Contents, OutputFile
from abcplay.notation.layout.reading import Layouts
from abcplay.score.score import Score
from abcplay.setlist.messages import Messages, Report
from abcplay.setlist.preparing import chart_of, check, score_of, staff_of
from abcplay.setlist.setlist import Item, TuneSet, tunes_in
from abcplay.setlist.settings import FIT, Arrangement, Settings
from abcplay.workers.pool import each_result

Music = TypeVar("Music")
_Maker: TypeAlias = Callable[[Score, Settings, int], tuple[Music, str]]  # and any advice


class _Job(NamedTuple):
    tune: book.Tune
    needs_original: bool


def pdf_files(files: list[OutputFile], settings: Settings, messages: Messages) -> Contents:
    with Typesetter() as typesetter:
        outlines = _outlines([file.items for file in files], settings, messages)
        with closing(_drawn(outlines, settings, messages)) as drawn:
            for outline in outlines:
                pages = Pages(outline)
                pdf, warnings = typesetter.book(outline, pages.sheets(drawn))
                for warning in pages.warnings + warnings:
                    messages.advise(warning)
                yield pdf


def pictures(
    items: list[Item], settings: Settings, messages: Messages, engraver: Engraver | None = None
) -> list[str]:
    """The book's pages of music, as SVG. With an engraver, no other is started."""
    (outline,) = outlines = _outlines([items], settings, messages)
    with closing(_drawn(outlines, settings, messages, engraver)) as drawn:
        sheets = Pages(outline).sheets(drawn)
        return [sheet.with_note(outline.style.edition).picture() for sheet in sheets]


def _outlines(books: list[list[Item]], settings: Settings, messages: Messages) -> list[Outline]:
    look, layouts = settings.look, Layouts(map(tunes_in, books))
    for warning in () if look.chart else layouts.warnings:
        messages.advise(warning)
    style = Style(
        look.title, look.paper, look.zoom / 100, look.chart, _edition(settings.arrangement)
    )
    return [Outline([*map(_group, items)], style, layouts) for items in books]


def _group(item: Item) -> Group:
    """A set says how often each tune goes, unless nobody has said so for any."""
    if not isinstance(item, TuneSet):
        return Group([item])
    tunes, times = tunes_in([item]), [entry.how_often.lower() for entry in item.entries]
    is_said = any(times) or any(tune.set for tune in tunes)
    return Group(tunes, item.name, [f"({each or 'once'})" for each in times if is_said])


def _edition(arrangement: Arrangement) -> str:
    semitones, ways = abs(arrangement.transpose), []
    if arrangement.tonic == FIT:
        ways.append("to fit the instrument")
    elif tonic := arrangement.tonic:
        ways.append(f"to {tonic[0].upper()}" + tonic[1:].translate({35: "\u266f", 98: "\u266d"}))
    if semitones:
        way = "up" if arrangement.transpose > 0 else "down"
        ways.append(f"{way} {semitones} semitone{'s' * (semitones > 1)}")
    return f"Transposed {' and '.join(ways)}" if ways else ""


def _drawn(
    outlines: list[Outline], settings: Settings, messages: Messages, only: Engraver | None = None
) -> Generator[Drawn, None, None]:
    jobs = [_Job(tune, each.follows_original) for each in outlines for tune in each.tunes]
    with ExitStack() as stack:
        if settings.look.chart:
            results = _prepared(_chart, jobs, settings, messages, stack)
            each: Iterator[Drawn | AbcplayError | None] = (Drawn(*charts) for _, charts in results)
        else:
            staves = _prepared(_staff, jobs, settings, messages, stack)
            draw = partial(_engrave, settings.look.zoom == 100)
            each = stack.enter_context(closing(draw_each(draw, staves, len(jobs), only)))
        for done, (job, drawn) in enumerate(zip(jobs, each, strict=True), 1):
            if isinstance(drawn, AbcplayError):
                messages.refuse(drawn, job.tune.written)
            messages.show(done / len(jobs))
            yield drawn if isinstance(drawn, Drawn) else Drawn()


def _prepared(
    make: _Maker[Music], jobs: list[_Job], settings: Settings, messages: Messages, stack: ExitStack
) -> Iterator[tuple[int, list[Music]]]:
    """For each tune, its width, and its music with the original if that is needed."""
    results = stack.enter_context(closing(each_result(partial(_prepare, make, settings), jobs)))
    for job, (music, report) in zip(jobs, results, strict=True):
        messages.report(job.tune.written, report)
        yield job.tune.width, music


def _prepare(make: _Maker[Music], settings: Settings, job: _Job) -> tuple[list[Music], Report]:
    score = score_of(job.tune.written, settings)
    report = check(score, settings)
    if not report.is_usable:
        return [], report
    score, width = job.tune.as_printed(score), job.tune.width
    try:
        music, advice = make(score, settings, width)
        editions = [music]
        if job.needs_original:
            editions.append(make(score, settings.changed(tonic=None, transpose=0), width)[0])
    except AbcplayError as error:
        return [], report._replace(refusal=str(error))
    return editions, report._replace(advice=advice)


def _staff(score: Score, settings: Settings, width: int) -> tuple[bytes, str]:
    return staff_of(score, settings)


def _chart(score: Score, settings: Settings, width: int) -> tuple[Drawing, str]:
    from abcplay.engraving.chart.drawing import chart_drawing

    return chart_drawing(chart_of(score, settings), width), ""


def _engrave(as_typed: bool, engraver: Engraver, staves: tuple[int, list[bytes]]) -> Drawn:
    width, documents = staves
    return Drawn(*(engraver.drawing(each, width, True, as_typed) for each in documents))
