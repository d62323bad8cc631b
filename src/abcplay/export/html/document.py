"""Making the page: staves, sound, script and style in one HTML file."""

import json
from collections.abc import Callable, Iterator
from contextlib import closing
from functools import partial
from html import escape
from pathlib import Path
from string import Template
from typing import TypeAlias
from zlib import crc32

from abcplay.engraving.svg import Engraver, draw_each
from abcplay.errors import AbcplayError, UsageError
from abcplay.export.html.music import music_data
from abcplay.export.html.scripts import joined
from abcplay.export.output_file import Contents, OutputFile
from abcplay.notation.source.escapes import printable
from abcplay.performance.sequence import Sequence
from abcplay.score.score import Score
from abcplay.setlist.messages import Messages
from abcplay.setlist.preparing import prepare, staff_of
from abcplay.setlist.setlist import Entry, Item, TuneSet, entries_of
from abcplay.setlist.settings import Settings

_MOST_TUNES = 50
_FOLDER = Path(__file__).parent
_WIDTHS = {"wide": 900, "narrow": 400}  # CSS pixels; the style shows the drawing that fits
_SLOWEST, _FASTEST = 50, 150  # percent

_Played: TypeAlias = tuple[Item, Sequence, list[tuple[Entry, Score]]]


def html_files(files: list[OutputFile], settings: Settings, messages: Messages) -> Contents:
    if (most := max(len(file.tunes) for file in files)) > _MOST_TUNES:
        advice = "choose some with `tune=...`, or write a folder of pages"
        raise UsageError(f"a page takes at most {_MOST_TUNES} tunes, not {most:,}; {advice}")

    def show(done: int, share: float) -> None:
        messages.show((done + share) / len(files))

    for done, file in enumerate(files):
        yield _page(file.items, settings, messages, partial(show, done))


def _page(
    items: list[Item], settings: Settings, messages: Messages, show: Callable[[float], object]
) -> bytes:
    """The speed and the part in front are where the page's own controls start."""
    wanted, title = settings.playing.speed, settings.look.title
    speed = round(wanted) if _SLOWEST <= wanted <= _FASTEST else 100
    played: list[_Played] = []
    for item in items:
        sequence, prepared = prepare(item, _without_controls(settings, speed))
        pairs = [*zip(entries_of(item), prepared, strict=True)]
        for entry, each in pairs:
            messages.report(entry.tune, each.report)
        if sequence:
            scores = [(entry, each.score) for entry, each in pairs if each.sequence]
            played.append((item, sequence, scores))
    if not played:
        return b""
    sequences = [sequence for _, sequence, _ in played]
    sections = _sections(played, settings, messages, lambda share: show(share / 2))
    data = music_data(sequences, settings.output, _SLOWEST / 100, lambda s: show((1 + s) / 2))
    more = f", and {len(sequences) - 1} more" if sequences[1:] else ""
    title = printable(title)
    key = crc32(repr((speed, settings.mix, sections)).encode())  # for what a browser remembers
    start = {"part": settings.mix.front, "key": f"abcplay {key}"}
    html = Template(_text("page.html")).substitute(
        title=escape(title or _title(*played[0][:2]) + more),
        heading="" if title else "unseen",  # each staff has its own title
        style=_text("shared/look.css") + _text("page.css"),
        slowest=_SLOWEST,
        fastest=_FASTEST,
        speed=speed,
        sections=sections,
        data=json.dumps(data | start, separators=(",", ":")).replace("<", r"\u003c"),
        script=joined(_FOLDER / "main.js"),
    )
    return html.encode(errors="replace")


def _without_controls(settings: Settings, speed: int) -> Settings:
    """What the page can change is left to it. A voice at no volume could not be turned up."""
    mix = settings.mix
    return settings.changed(
        speed=settings.playing.speed * 100 / speed,
        volumes=tuple((name, percent) for name, percent in mix.volumes if percent),
        mute=(*mix.mute, *(name for name, percent in mix.volumes if not percent)),
        front=None,
        in_parts=True,
    )


def _sections(
    played: list[_Played], settings: Settings, messages: Messages, show: Callable[[float], object]
) -> str:
    """A section for each tune or set, with its staves."""

    def documents() -> Iterator[bytes]:
        for entry, score in (pair for _, _, group in played for pair in group):
            try:
                musicxml, advice = staff_of(score, settings)
            except AbcplayError as error:
                musicxml, advice = b"", str(error)
            messages.advise(advice, entry.tune)
            yield musicxml

    sections = []
    with closing(draw_each(_drawings, documents(), len(played))) as drawn:
        for item, sequence, group in played:
            title = escape(_title(item, sequence))
            is_named = isinstance(item, TuneSet) and item.name not in ("", settings.look.title)
            staves = f"<h2>{title}</h2>" if is_named else ""
            for (entry, score), drawings in zip(group, drawn, strict=False):
                if isinstance(drawings, AbcplayError):
                    messages.advise(str(drawings), entry.tune)
                staves += f'<p class="times">{entry.how_often}</p>' if entry.times else ""
                staves += _staff(score, drawings if isinstance(drawings, str) else None)
            sections.append(f'<section aria-label="{title}">{staves}</section>')
            show(len(sections) / len(played))
    return "\n".join(sections)


def _drawings(engraver: Engraver, musicxml: bytes) -> str:
    return "".join(
        engraver.svg(musicxml, width).replace("<svg ", f'<svg class="{name}" ', 1)
        for name, width in _WIDTHS.items()
    )


def _staff(score: Score, drawings: str | None) -> str:
    """A tune that cannot be drawn can still be heard."""
    title = escape(printable(score.piece.title) or "Untitled")
    if drawings is None:
        return f'<div class="staff"><p>The staff of {title} could not be drawn.</p></div>'
    return f'<div class="staff" role="img" aria-label="{title}, on a staff">{drawings}</div>'


def _title(item: Item, sequence: Sequence) -> str:
    return printable((isinstance(item, TuneSet) and item.name) or sequence.title) or "Untitled"


def _text(name: str) -> str:
    return (_FOLDER / name).read_text("utf-8")
