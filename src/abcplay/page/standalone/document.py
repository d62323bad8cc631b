"""Making the page: staves, sound, script and style in one HTML file."""

import json
from collections.abc import Callable, Iterator
from contextlib import closing
from html import escape
from pathlib import Path
from string import Template
from typing import NamedTuple

from abcplay.engraving.svg import Engraver, draw_each
from abcplay.errors import AbcplayError
from abcplay.notation.source.escapes import printable
from abcplay.page.standalone.music import music_data
from abcplay.page.standalone.scripts import joined
from abcplay.performance.options import Options
from abcplay.performance.sequence import Sequence
from abcplay.playback.output import OutputChoice
from abcplay.score.score import Score
from abcplay.transport.prepare import PreparedTune, prepare, refusal, staff_of

MOST_TUNES = 50

_FOLDER = Path(__file__).parent
_WIDTHS = {"wide": 900, "narrow": 400}  # CSS pixels; the style shows the drawing that fits
_SLOWEST, _FASTEST = 50, 150  # percent
_ANY_SYNTHESIZER = OutputChoice()


class Standalone(NamedTuple):
    html: bytes  # empty where no tune can be played
    tunes: list[PreparedTune]
    warnings: list[str]


def standalone_page(
    scores: list[Score],
    options: Options,
    is_set: bool = False,
    choice: OutputChoice = _ANY_SYNTHESIZER,
    title: str = "",
    *,
    times: list[int] | None = None,
    is_strict: bool = False,
    show: Callable[[float], object] = lambda share: None,
) -> Standalone:
    """The speed and the part in front are where the page's own controls start.

    `times` is for each tune of a set, and `show` is given the share of the work that is done.
    """
    if len(scores) > MOST_TUNES:
        raise AbcplayError(f"a page takes at most {MOST_TUNES} tunes, not {len(scores):,}")
    speed = round(options.speed) if _SLOWEST <= options.speed <= _FASTEST else 100
    fixed = _without_controls(options, speed)
    groups = [scores] if is_set else [[score] for score in scores]
    prepared = [prepare(group, fixed, is_set, is_strict, times) for group in groups]
    tunes = [tune for _, group in prepared for tune in group]
    sequences = [sequence for sequence, _ in prepared if sequence]
    if not sequences:
        return Standalone(b"", tunes, [])
    sections, warnings = _sections(sequences, options, lambda share: show(share / 2))
    data = music_data(sequences, choice, _SLOWEST / 100, lambda share: show((1 + share) / 2))
    more = f", and {len(sequences) - 1} more" if sequences[1:] else ""
    html = Template(_text("page.html")).substitute(
        title=escape(printable(title) or _title(sequences[0]) + more),
        heading="" if title else "unseen",  # each staff has its own title
        style=_text("../shared/look.css") + _text("page.css"),
        slowest=_SLOWEST,
        fastest=_FASTEST,
        speed=speed,
        sections=sections,
        data=json.dumps(data | {"part": options.front}, separators=(",", ":")).replace(
            "<", r"\u003c"
        ),
        script=joined(_FOLDER / "main.js"),
    )
    return Standalone(html.encode(errors="replace"), tunes, warnings)


def _without_controls(options: Options, speed: int) -> Options:
    """What the page can change is left to it. A voice at no volume could not be turned up."""
    return options._replace(
        speed=options.speed * 100 / speed,
        volumes=tuple((name, percent) for name, percent in options.volumes if percent),
        mute=(*options.mute, *(name for name, percent in options.volumes if not percent)),
        front=None,
        in_parts=True,
        loop=False,
        live=False,
    )


def _sections(
    sequences: list[Sequence], options: Options, show: Callable[[float], object]
) -> tuple[str, list[str]]:
    """A section for each tune or set, with its staves, and what has to be said of them."""
    groups = [[*{tune.piece: tune.score for tune in each.tunes}.values()] for each in sequences]
    warnings: list[str] = []

    def documents() -> Iterator[bytes]:
        for score in (score for group in groups for score in group):
            try:
                musicxml, advice = staff_of(score, options)
            except AbcplayError as error:
                musicxml, advice = b"", str(error)
            warnings.extend([refusal(score.piece, advice)] if advice else [])
            yield musicxml

    sections = []
    with closing(draw_each(_drawings, documents())) as drawn:
        for sequence, group in zip(sequences, groups, strict=True):
            staves = ""
            for score, drawings in zip(group, drawn, strict=False):
                if isinstance(drawings, AbcplayError):
                    warnings.append(refusal(score.piece, drawings))
                staves += _staff(score, drawings if isinstance(drawings, str) else None)
            sections.append(f'<section aria-label="{escape(_title(sequence))}">{staves}</section>')
            show(len(sections) / len(sequences))
    return "\n".join(sections), warnings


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


def _title(sequence: Sequence) -> str:
    return printable(sequence.title) or "Untitled"


def _text(name: str) -> str:
    return (_FOLDER / name).resolve().read_text("utf-8")
