"""Giving slurs, decorations, quoted text and syllables to the entries that they belong to."""

import re
from itertools import takewhile
from typing import Literal

from abcplay.engraving.printed.model import (
    ChordSymbol,
    Direction,
    Dynamic,
    Edge,
    Entry,
    Hairpin,
    Item,
    Line,
    Lyric,
    Marking,
    Ottava,
    Pedal,
    Side,
    Words,
)
from abcplay.engraving.printed.quotes import markings_of, tempo_words
from abcplay.engraving.printed.spelling import UNISON
from abcplay.notation.ast import Mark, Syllable
from abcplay.score.words.decorations import PEDALS, PLUCKING, TREMOLOS_BETWEEN_NOTES, usual_name
from abcplay.score.words.quotes import Quotes
from abcplay.score.words.signs import read_sign
from abcplay.score.words.tempo_words import read_tempo_words

_BESIDE_THE_HEAD = "<(", ">)"
_DYNAMIC = re.compile(r"\(?(p{1,6}|f{1,6}|m[pf]|sf|sfp{1,2}|fp|rfz?|sf{1,2}z|fz)\)?")
_HAIRPINS: dict[str, Literal["crescendo", "diminuendo"]] = {
    "<(": "crescendo", "crescendo(": "crescendo", ">(": "diminuendo", "diminuendo(": "diminuendo",
}  # fmt: skip
_HAIRPIN_ENDS = ("<)", ">)", "crescendo)", "diminuendo)")
_OTTAVAS = {"8va": 1, "8vb": -1, "15ma": 2, "15mb": -2}
_LINES: dict[str, Literal["trill", "glissando"]] = {
    "trill": "trill", "~": "glissando", "-": "glissando",
}  # fmt: skip
_SLUR_SIDES: dict[str, Side] = {"'": "above", ",": "below"}
_STAY_IN_BAR = Words, Dynamic, ChordSymbol
_DRAWN_AS_WRITTEN = ("invertedfermata", "turnx", "invertedturnx")


class Layer:
    """The items of a voice or overlay so far, and the marks that wait there for an entry."""

    def __init__(self, quotes: Quotes) -> None:
        self._quotes = quotes
        self.items: list[Item] = []
        self.move = UNISON  # for chord symbols
        self.latest: Entry | None = None  # the last one that takes time
        self.held_bar_lines: list[int] = []
        self._last: Entry | None = None  # grace notes included
        self._marks: list[Mark] = []
        self._opening_slurs: list[Mark] = []  # that stood before a bar line or a spacer
        self._lyrics: list[Lyric] = []
        self._in_word: set[int] = set()  # verses
        self._holding: dict[int, int] = {}  # by verse, the notes left of a held syllable
        self._slurs: list[tuple[Entry, Line]] = []
        self._lines: dict[str, Entry] = {}
        self._hairpin: tuple[Direction, Words] | None = None  # with what to say if it never ends
        self._ottava: tuple[int, Direction, Ottava] | None = None  # with its index in the items
        self._after: list[Direction] = []  # to follow the entry in hand

    def wait(self, mark: Mark) -> None:
        if not read_sign(mark.text):  # those are the whole score's
            self._marks.append(mark)

    def sing(self, syllable: Syllable) -> None:
        verse, goes_on = syllable.verse, syllable.hyphenated
        lyric = Lyric(verse, syllable.text, "begin" if goes_on else "single")
        if verse in self._in_word:
            lyric = lyric._replace(syllabic="middle" if goes_on else "end")
        (self._in_word.add if goes_on else self._in_word.discard)(verse)
        self._holding.pop(verse, None)
        if syllable.held and not goes_on:
            self._holding[verse] = syllable.held
        self._lyrics.append(lyric._replace(held=verse in self._holding))

    def add(self, entry: Entry) -> None:
        marks, self._marks, self._opening_slurs = self._opening_slurs + self._marks, [], []
        for mark in marks:
            if mark.kind == "slur":
                self._slur(mark, entry)
            elif entry.length:
                self._place(mark, entry.start, entry)
            else:
                self._marks.append(mark)
        self.items.append(entry)
        self._last = entry
        if entry.length:
            self.latest = entry
            self.items += self._after
            self._after = []
            if entry.heads and (self._lyrics or self._holding):
                self._give_lyrics(entry)

    def without_entry(self, time: int, at_bar_line: bool, chords_at: int | None = None) -> None:
        """Place the marks on a bar line or a spacer. A spacer's chords may be heard sooner."""
        marks, self._marks = self._marks, []
        for mark in marks:
            name = usual_name(mark.text) if mark.kind == "decoration" else ""
            if mark.kind == "slur" and ")" in mark.text:
                self._close_slur(self._last)
            elif mark.kind == "slur":
                self._opening_slurs.append(mark)
            elif name == "fermata" and at_bar_line:
                self.held_bar_lines.append(time)
            elif name in ("fermata", "breath") and self.latest:
                self.latest.decorations.append(name)
            else:
                self._place(
                    mark, chords_at if chords_at and self._kind(mark) == "chord" else time, None
                )

    def end_line(self, time: int) -> None:
        """Words at the end of a line stay on it. Other marks wait on for the next note."""
        marks, self._marks = self._marks, []
        for mark in marks:
            if self._kind(mark) in ("remark", "unplayed"):
                self._place(mark, time, None)
            else:
                self._marks.append(mark)
        self.end_bar()

    def end_bar(self) -> None:
        """What stands between the last note and the bar line stays on this side of it."""
        for item in takewhile(lambda item: item is not self.latest, reversed(self.items)):
            stays = isinstance(item, Entry) or isinstance(item.marking, _STAY_IN_BAR)
            item.trailing |= stays and self.latest is not None and item.start >= self.latest.end

    def finish(self) -> None:
        self._abandon_hairpin()
        self._end_ottava(self.latest.end if self.latest else 0, None)
        for kind in _LINES.values():
            self._end_line(kind, self.latest)

    def _kind(self, mark: Mark) -> str:
        return self._quotes.read(mark.text).kind if mark.kind == "text" else mark.kind

    def _give_lyrics(self, entry: Entry) -> None:
        entry.lyrics, self._lyrics = self._lyrics, []
        for verse in sorted(self._holding.keys() - {lyric.verse for lyric in entry.lyrics}):
            self._holding[verse] -= 1
            if not self._holding[verse]:
                entry.lyrics.append(Lyric(verse, ""))
                del self._holding[verse]

    def _slur(self, mark: Mark, entry: Entry) -> None:
        if ")" in mark.text:  # the marks inside a chord come before it
            self._close_slur(entry if mark.start > (entry.place or 0) else self._last)
            return
        side = _SLUR_SIDES.get(mark.text[-1])
        line = Line("slur", "start", mark.start, mark.text[0] == ".", side)
        self._slurs = [*self._slurs[-8:], (entry, line)]

    def _close_slur(self, last: Entry | None) -> None:
        """In `(c(d)e)`, one slur ends on the d and the next starts there."""
        earlier = [slur for slur in self._slurs if slur[0] is not last]
        if earlier and last:
            first, line = earlier[-1]
            self._slurs.remove(earlier[-1])
            if first.heads and last.heads:
                first.lines.append(line)
                last.lines.append(Line("slur", "stop", line.number))
        elif self._slurs:
            self._slurs.pop()

    def _place(self, mark: Mark, time: int, entry: Entry | None) -> None:
        if mark.kind == "decoration":
            self._decoration(mark.text, time, entry)
        elif (annotation := self._quotes.read(mark.text)).kind == "decoration":
            self._decoration(annotation.text, time, entry)
        elif mark.text in _BESIDE_THE_HEAD and entry and entry.heads:
            self._decorate(entry, "parentheses")
        else:
            for marking in markings_of(mark.text, self._quotes, self.move):
                if mark.kind == "suggested_chord" and isinstance(marking, ChordSymbol):
                    marking = marking._replace(is_suggested=True)
                is_below = mark.text.startswith("_") and isinstance(marking, Words)
                self._stack(time, marking, "below" if is_below else "above")

    def _stack(self, time: int, marking: Marking, side: Side) -> None:
        """Several texts at one note are lines of one, so that they read from the top down."""
        last = self.items[-1] if self.items else None
        if isinstance(last, Direction) and (last.start, last.side, last.trailing) == (
            time,
            side,
            False,
        ):
            match last.marking, marking:
                case Words(above, "plain"), Words(below, "plain"):
                    last.marking = Words(f"{above}\n{below}")
                    return
        self._direct(time, marking, side)

    def _decoration(self, written: str, time: int, entry: Entry | None) -> None:
        name = usual_name(written)
        edge: Edge | None = "start" if name[-1:] == "(" else "stop" if name[-1:] == ")" else None
        if dynamic := _DYNAMIC.fullmatch(written):
            self._direct(time, Dynamic(dynamic[1]), None)
        elif name in _HAIRPINS:
            self._start_hairpin(_HAIRPINS[name], written, time)
        elif name in _HAIRPIN_ENDS:
            self._end_hairpin(time, entry)
        elif name in PEDALS:
            pedal = Pedal("start" if PEDALS[name] else "stop")
            self.items.append(Direction(time, pedal, "below", not PEDALS[name] and not entry))
        elif edge and name[:-1] in _OTTAVAS:
            self._end_ottava(time, entry if edge == "stop" else None)
            if edge == "start":
                ottava = Ottava(_OTTAVAS[name[:-1]], edge)
                side: Side = "above" if ottava.octaves > 0 else "below"
                self._ottava = len(self.items), self._direct(time, ottava, side), ottava
        elif edge == "stop" and name[:-1] in _LINES:
            self._end_line(_LINES[name[:-1]], entry or self.latest)
        elif name in PLUCKING:
            self._direct(time, Words("pizz." if PLUCKING[name] else "arco", "italic"))
        elif name.isascii() and read_tempo_words(name):
            self._direct(time, tempo_words(name))
        elif entry:
            self._decorate(entry, written if written in _DRAWN_AS_WRITTEN else name)

    def _decorate(self, entry: Entry, name: str) -> None:
        if name[-1:] == "(" and name[:-1] in _LINES:
            self._lines[name[:-1]] = entry
        elif name in TREMOLOS_BETWEEN_NOTES and self.latest:
            strokes = len(TREMOLOS_BETWEEN_NOTES[name])
            self.latest.lines.append(Line("tremolo", "start", strokes))
            entry.lines.append(Line("tremolo", "stop", strokes))
        elif name == "invisible":
            entry.visible = False
        elif name not in entry.decorations:
            entry.decorations.append(name)

    def _end_line(self, kind: Literal["trill", "glissando"], last: Entry | None) -> None:
        for name in [name for name in self._lines if _LINES[name] == kind]:
            first = self._lines.pop(name)
            if last and first.heads and last.heads and (kind == "trill" or first is not last):
                first.lines.append(Line(kind, "start", first.start))
                last.lines.append(Line(kind, "stop", first.start))

    def _start_hairpin(
        self, kind: Literal["crescendo", "diminuendo"], written: str, time: int
    ) -> None:
        self._abandon_hairpin()
        words = Words("cresc." if kind == "crescendo" else "dim.", "italic")
        if written.endswith("("):
            self._hairpin = self._direct(time, Hairpin(kind), None), words
        else:
            self._direct(time, words, None)

    def _end_hairpin(self, time: int, entry: Entry | None) -> None:
        if not self._hairpin:
            return
        if self._hairpin[0].start < time:
            self.items.append(Direction(time, Hairpin("stop"), None, trailing=not entry))
        elif entry:
            self._after.append(Direction(entry.end, Hairpin("stop"), None, trailing=True))
        else:
            self._abandon_hairpin()
        self._hairpin = None

    def _abandon_hairpin(self) -> None:
        if self._hairpin:
            direction, words = self._hairpin
            direction.marking = words
        self._hairpin = None

    def _end_ottava(self, time: int, entry: Entry | None) -> None:
        """The entry that bears the end sign is the last one under the line."""
        if not self._ottava:
            return
        (index, start, ottava), self._ottava = self._ottava, None
        end = entry.end if entry else time
        if end <= start.start:
            del self.items[index]
        else:
            stop = Direction(end, ottava._replace(edge="stop"), start.side, trailing=True)
            (self._after if entry else self.items).append(stop)

    def _direct(self, time: int, marking: Marking, side: Side | None = "above") -> Direction:
        self.items.append(direction := Direction(time, marking, side))
        return direction
