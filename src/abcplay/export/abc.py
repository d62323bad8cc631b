"""ABC: the chosen tunes as they are typed; or mended, transposed or with chords."""

from collections.abc import Iterable
from contextlib import closing
from functools import partial
from itertools import islice

from abcplay.errors import AbcplayError
from abcplay.export.output_file import Contents, OutputFile
from abcplay.notation.book import Tune
from abcplay.notation.writing.tunebook import WrittenSet, file_bytes, is_whole_file, sets_bytes
from abcplay.score.rewriting.abc import tune_as_abc, unchanged_abc
from abcplay.score.rewriting.left_alone import music_in_old_key, placed_chords
from abcplay.score.score import Score
from abcplay.setlist.messages import Messages, Report
from abcplay.setlist.preparing import check, score_of, transposition_of
from abcplay.setlist.setlist import Item, TuneSet, entries_of
from abcplay.setlist.settings import Arrangement, Settings
from abcplay.workers.pool import each_result


def abc_files(files: list[OutputFile], settings: Settings, messages: Messages) -> Contents:
    tunes = [tune for file in files for tune in file.tunes]
    if settings.proofreading.fix:
        tunes = _mended(tunes, messages)
    is_whole = [_is_whole(file) for file in files]
    stays = [whole for file, whole in zip(files, is_whole, strict=True) for _ in file.tunes]
    with closing(each_result(partial(_text, settings), [*zip(tunes, stays, strict=True)])) as work:
        results = enumerate(zip(tunes, work, strict=True), 1)
        for file, whole in zip(files, is_whole, strict=True):
            texts: list[tuple[Tune, str]] = []
            without_music: list[tuple[Tune, Report]] = []
            has_music = False
            for done, (tune, (text, report, is_played)) in islice(results, len(file.tunes)):
                texts.append((tune, text))
                has_music |= is_played
                if _has_no_music(report):
                    without_music.append((tune, report))  # a title or a note, which is kept
                else:
                    messages.report(tune, report)
                messages.show(done / len(tunes))
            for tune, report in () if has_music else without_music:
                messages.report(tune, report)
            yield _bytes(file, texts, whole, settings) if has_music else b""


def _is_whole(file: OutputFile) -> bool:
    """Whether it is one whole file again, with the same sets."""
    return is_whole_file(file.tunes) and all(
        entry.tune.set and (entry.tune.set.name, entry.tune.times) == (item.name, entry.times)
        for item in file.items
        if isinstance(item, TuneSet) and item.name
        for entry in item.entries
    )


def _mended(tunes: list[Tune], messages: Messages) -> list[Tune]:
    from abcplay.notation.writing.fixes import fixes_by_book, fixes_of, mended

    with closing(each_result(fixes_of, tunes)) as found:
        books = fixes_by_book(zip(tunes, found, strict=True))
    new: dict[Tune, Tune] = {}
    for book, fixes in books.items():
        new |= zip(book.tunes, mended(book, fixes).tunes, strict=True)
        for fix in fixes:
            messages.advise(f"{book.source.place_of(fix.start)}: {fix.message}")
    if not any(books.values()):
        messages.advise("nothing was mended, as no slip here has one sure answer")
    return [new[tune] for tune in tunes]


def abc_of(tune: Tune, settings: Settings, stays_in_file: bool = False) -> str:
    """The text of a tune that can be played. Raises `AbcplayError` rather than change its music."""
    return _arranged(tune, score_of(tune, settings), settings, stays_in_file)


def _arranged(tune: Tune, score: Score, settings: Settings, stays_in_file: bool) -> str:
    way = transposition_of(score, settings) if _is_transposed(settings) else None
    accidentals, auto_chords = settings.arrangement.accidentals, settings.arrangement.auto_chords
    return tune_as_abc(tune, accidentals, way, auto_chords, stays_in_file)


def _is_transposed(settings: Settings) -> bool:
    usual = Arrangement()
    rest = settings.arrangement._replace(accidentals=usual.accidentals, auto_chords=False)
    return rest != usual


def _text(settings: Settings, work: tuple[Tune, bool]) -> tuple[str, Report, bool]:
    """And whether it is music, written as asked. A tune that is left out has no text."""
    tune, stays_in_file = work
    score = score_of(tune, settings)
    report = check(score, settings)
    if report.is_usable:
        try:
            text = _arranged(tune, score, settings, stays_in_file)
        except AbcplayError as error:
            report = report._replace(refusal=str(error))
        else:
            if transposition_of(score, settings).semitones:
                unread = music_in_old_key(tune, stays_in_file)
                report = report._replace(refusal=unread, advice=placed_chords(score))
            return text, report, True
    elif report.refusal and settings.proofreading.strict:
        return "", report, False
    if not _has_no_music(report):
        if not stays_in_file:
            return "", report, False
        kept = f"{report.refusal}; it is copied as it was"
        report = report._replace(refusal=kept.removeprefix("; "))
    return unchanged_abc(tune, stays_in_file, _is_transposed(settings)), report, False


def _has_no_music(report: Report) -> bool:
    return any(found.name == "no-music" for found in report.diagnostics)


def _bytes(
    file: OutputFile, texts: list[tuple[Tune, str]], is_whole: bool, settings: Settings
) -> bytes:
    if not is_whole:
        rest = iter(texts)
        sets = [_as_set(item, islice(rest, len(entries_of(item)))) for item in file.items]
        return sets_bytes(sets)
    data = texts[0][0].book.source.data
    is_arranged = settings.arrangement.auto_chords or _is_transposed(settings)
    if settings.proofreading.fix and data and not is_arranged and all(text for _, text in texts):
        return data
    return file_bytes(texts, _is_transposed(settings))


def _as_set(item: Item, texts: Iterable[tuple[Tune, str]]) -> WrittenSet:
    name = item.name if isinstance(item, TuneSet) else ""
    return name, [
        (tune, text, entry.times if name else tune.times)
        for entry, (tune, text) in zip(entries_of(item), texts, strict=True)
        if text
    ]
