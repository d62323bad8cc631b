"""What a book holds, in order: sets, tunes, and the text and breaks that their files have."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from itertools import zip_longest
from typing import NamedTuple

from abcplay.engraving.book.paper import PAPERS, Paper, local_paper
from abcplay.notation import book
from abcplay.notation.ast import Paragraph
from abcplay.notation.layout.blocks import Look, NewPage, SetLine, Text
from abcplay.notation.layout.reading import Item, Layouts, TuneLayout
from abcplay.notation.source.escapes import printable
from abcplay.score.score import Score

PLACEHOLDER = "\ufffc"

_SCALES = 0.25, 4  # of a file's own scale and the zoom together


class Group(NamedTuple):
    """A set, or one tune that is in none."""

    tunes: Sequence[book.Tune]
    name: str | None = None  # a set has one, which may be empty
    times: Sequence[str] = ()  # the words for how often each goes


class Style(NamedTuple):
    title: str = ""
    paper: str | None = None
    zoom: float = 1
    is_chart: bool = False
    edition: str = ""  # how it is transposed, for the top of each page

    def scale_of(self, look: Look) -> float:
        return min(max(look.scale * self.zoom, _SCALES[0]), _SCALES[1])


class Tune(NamedTuple):
    """A tune's place in the book, and how it is to be drawn there."""

    written: book.Tune
    scale: float
    width: int  # to draw it at, before scaling
    times: str  # what follows its title
    above: list[Item]
    inside: list[Item]

    def as_printed(self, score: Score) -> Score:
        """With its times in its title. A numbered line holds the place of each thing inside it."""
        numbers = {item[1:]: number for number, item in enumerate(self.inside)}  # voices repeat
        held = (Paragraph(i.start, (f"{PLACEHOLDER}{numbers[i[1:]]}",)) for i in self.inside)
        headings = score.piece.headings._replace(paragraphs=tuple(held))
        title = f"{score.piece.title} {self.times}".strip()
        return score._replace(piece=replace(score.piece, title=title, headings=headings))


class Heading(NamedTuple):
    name: str
    under: str = ""


class Section(NamedTuple):
    """It starts on a new page."""

    paper: Paper
    parts: list[Heading | Item | Tune]
    is_set: bool = False


class Outline:
    def __init__(self, groups: Sequence[Group], style: Style, layouts: Layouts) -> None:
        self.style = style._replace(title=_one_line(style.title))
        self.sections: list[Section] = []
        self.tunes: list[Tune] = []
        self.is_one_set = len(groups) == 1 and groups[0].name is not None
        self._paper = PAPERS[style.paper or local_paper()]
        self._layouts = layouts
        for group in groups:
            if group.name is None:
                for tune in group.tunes:
                    self._lone_tune(tune)
            elif group.tunes:
                self._set(group)

    @cached_property
    def follows_original(self) -> bool:
        """Whether it is a transposed copy whose sets must keep their page numbers."""
        return bool(self.style.edition) and any(section.is_set for section in self.sections[1:])

    def _lone_tune(self, tune: book.Tune) -> None:
        layout = self._take_layout(tune)
        for item in layout.before:
            self._add(item, item.look)
        paper = self._paper.turned(layout.look.is_landscape)
        self._add(self._tune(tune, layout, paper, ""), layout.look)
        self._trail(layout.after)

    def _set(self, group: Group) -> None:
        """The page breaks inside its tunes were made for another book."""
        first, *rest = layouts = [*map(self._take_layout, group.tunes)]
        breaks = (n + 1 for n, item in enumerate(first.before) if isinstance(item.block, NewPage))
        cut = max(breaks, default=0)
        for item in first.before[:cut]:
            self._add(item, item.look)
        gap = first.before[cut:]
        line = next((n for n, item in enumerate(gap) if isinstance(item.block, SetLine)), 0)
        heading = Heading(_one_line(group.name or ""))
        if self.is_one_set and self.style.title not in ("", heading.name):
            heading = Heading(self.style.title, heading.name)
        paper = self._paper.turned(first.look.is_landscape)
        parts: list[Heading | Item | Tune] = [*gap[:line], heading, *gap[line:]]
        self.sections.append(Section(paper, parts, is_set=True))
        for tune, layout, times, following in zip_longest(group.tunes, layouts, group.times, rest):
            above, inside = _unbroken(layout.above), _unbroken(layout.inside)
            parts.append(
                self._tune(tune, layout._replace(above=above, inside=inside), paper, times or "")
            )
            parts += layout.after + following.before if following else []
        self._trail(layouts[-1].after)

    def _tune(self, tune: book.Tune, layout: TuneLayout, paper: Paper, times: str) -> Tune:
        scale = self.style.scale_of(layout.look)
        width = round(paper.across / scale)
        self.tunes.append(Tune(tune, scale, width, times, layout.above, layout.inside))
        return self.tunes[-1]

    def _take_layout(self, tune: book.Tune) -> TuneLayout:
        layout = self._layouts.take(tune)
        if self.style.is_chart:  # a file's sizes and breaks were made for its staves
            return TuneLayout(Look(), _words(layout.before), [], [], _words(layout.after))
        return layout

    def _trail(self, items: list[Item]) -> None:
        """They stay with the last section, as far as a page break."""
        last = self.sections[-1]
        for item in items:
            if self.sections[-1] is last and not isinstance(item.block, NewPage):
                last.parts.append(item)
            else:
                self._add(item, item.look)

    def _add(self, part: Item | Tune, look: Look) -> None:
        paper = self._paper.turned(look.is_landscape)
        if not self.sections or self.sections[-1].is_set or self.sections[-1].paper != paper:
            self.sections.append(Section(paper, []))
        self.sections[-1].parts.append(part)


def _unbroken(items: list[Item]) -> list[Item]:
    return [item for item in items if not isinstance(item.block, NewPage)]


def _words(items: list[Item]) -> list[Item]:
    return [item._replace(look=Look()) for item in items if isinstance(item.block, Text | SetLine)]


def _one_line(text: str) -> str:
    return " ".join(printable(" ".join(text.split())).replace("\ufffd", " ").split())
