"""The grammar within a bar.

element := note | rest | chord | tuplet | graces | mark | field
chord   := "[" (note | rest | mark)+ "]" length?
tuplet  := "(" p (":" q (":" r)?)? element*
"""

from collections.abc import Callable
from fractions import Fraction
from itertools import compress
from operator import itemgetter

from abcplay.notation import limits
from abcplay.notation.ast import Chord, Element, MarkKind, Rest, Tie, Tuplet
from abcplay.notation.diagnostics import Log
from abcplay.notation.grammar.graces import read_graces
from abcplay.notation.grammar.header import HEADER_ONLY, report_prose
from abcplay.notation.grammar.in_force import FieldsInForce
from abcplay.notation.grammar.nodes import new_mark, new_note
from abcplay.notation.notes import KnownNote, full_length, known_notes, read_length, read_note
from abcplay.notation.tokens import FIELD_LETTERS, Token, TokenKind

# The tokens that the grammar of whole bars deals with.
_OVERLAY_SIGNS: frozenset[TokenKind] = frozenset({"overlay", "overlay_open", "overlay_close"})
BOUNDARIES: frozenset[TokenKind] = _OVERLAY_SIGNS | {"bar", "ending", "bars_rest", "P", "end"}

_TIMED: frozenset[TokenKind] = _OVERLAY_SIGNS | {"note", "rest", "chord_open", "bars_rest", "end"}
_ENDS_CHORD: frozenset[TokenKind] = BOUNDARIES | {"chord_open", "chord_close"}
_BROKEN_RHYTHMS = {">" * n: (2 - Fraction(1, 2**n), Fraction(1, 2**n)) for n in (1, 2, 3)}
_BROKEN_RHYTHMS |= {"<" * len(sign): pair[::-1] for sign, pair in _BROKEN_RHYTHMS.items()}
_MARKS: dict[TokenKind, MarkKind] = {"slur": "slur", "spacer": "spacer", "line_end": "line_end"}
_TUPLET_TIMES = {2: 3, 3: 2, 4: 3, 6: 2, 8: 3}
_HINTS = {
    **dict.fromkeys("Il\u00a6\u2502\uff5c", "; if it is a bar line, type |"),
    **dict.fromkeys("#\u266f", "; a sharp is a ^ before its note, as in ^F"),
    "\u266d": "; a flat is a _ before its note, as in _B",
    "\u266e": "; a natural is a = before its note, as in =F",
}


class _OpenTuplet:
    def __init__(self, token: Token, number: int, time: int, count: int) -> None:
        self.token, self.number, self.ratio = token, number, Fraction(time, number)
        self.count = self.missing = count


class ElementParser:
    """Recursive descent over one voice's tokens, the last of which is of kind "end"."""

    def __init__(self, tokens: list[Token], settings: FieldsInForce, log: Log) -> None:
        self.tokens = tokens
        self.at = 0
        self.settings = settings
        self.log = log
        self.timed = 0  # how many notes, chords and rests have been read
        self.aligned_lines: list[Token] = []  # the `w:` and `s:` fields
        self.unfinished: _OpenTuplet | None = None
        self.in_ending = False
        self._owed: Fraction | None = None  # by the second note of a broken rhythm
        self._claimed = -1  # the last tie or broken-rhythm sign that a note has taken
        self._depth = 0
        self._heading: dict[TokenKind, Token] = {}  # the fields since the latest note, by letter
        self._heading_follows = 0  # that many notes
        self._notes = known_notes(settings.unit)
        self._before_suffixes = _before_suffixes(tokens)

    def elements(self, into: list[Element]) -> None:
        """Read up to the next boundary."""
        if self.unfinished and self.tokens[self.at].kind not in BOUNDARIES:
            self._tuplet_members(self.unfinished, into)
        tokens = self.tokens
        while (kind := (token := tokens[self.at]).kind) not in BOUNDARIES:
            self.at += 1
            _RULES[kind](self, token, into)

    def abandon_tuplet(self) -> None:
        if tuplet := self.unfinished:
            message = f"this tuplet has {tuplet.count - tuplet.missing} of its {tuplet.count} notes"
            self.log.add("short-tuplet", tuplet.token, message, "played with the notes it has")
            self.unfinished = None

    def _note(self, token: Token, into: list[Element]) -> None:
        _, text, start, end = token
        step, accidental, length, mistake = self._notes.get(text) or self._spell(token)
        if mistake:
            self.log.mistake(mistake, token)
        tied: Tie = False
        if self._owed or self.at in self._before_suffixes:
            tied, factor = self._suffixes()
            if factor:
                length *= factor
        self.timed += 1
        into.append(new_note(start, end, step, accidental, length, tied))

    def _spell(self, token: Token) -> KnownNote:
        step, accidental, multiplier, mistake = read_note(token.text)
        known = self._notes[token.text] = (
            step,
            accidental,
            full_length(multiplier, self.settings.unit),
            mistake,
        )
        return known

    def _suffixes(self) -> tuple[Tie, Fraction | None]:
        """Find the tie and the broken rhythm of the note just read, wherever people put them."""
        tied: Tie = False
        factor, self._owed = self._owed, None
        at = self.at
        while (token := self.tokens[at]).kind not in _TIMED:
            if token.kind == "tie":
                tied, self._claimed = _tie_style(token), at
                if token.text[-1] in "0123456789/":
                    factor = self._length_after_tie(token) * (factor or 1)
            elif token.kind == "broken" and not self._owed and len(token.text) <= 3:
                own, self._owed = _BROKEN_RHYTHMS[token.text]
                factor, self._claimed = own * factor if factor else own, at
            at += 1
        if self._owed and token.kind in ("bars_rest", "overlay", "overlay_close", "end"):
            self._broken_rhythm_alone(self.tokens[self._claimed])
            return tied, None
        return tied, factor

    def _length_after_tie(self, tie: Token) -> Fraction:
        figures = tie.text.lstrip(".-\u2013\u2011")
        self.log.add("malformed-note", tie, "a length goes before the tie", f"played as {figures}-")
        return self._multiplier(tie._replace(text="-" + figures))

    def _rest(self, token: Token, into: list[Element]) -> None:
        length = self._length(token)
        self.timed += 1
        if factor := self._suffixes()[1]:
            length *= factor
        into.append(Rest(token.start, token.end, length, token.text[0] == "x"))

    def _length(self, rest: Token) -> Fraction:
        unit = self.settings.unit
        return full_length(self._multiplier(rest), unit) if rest.text[1:] else unit

    def _multiplier(self, token: Token) -> Fraction:
        multiplier, mistake = read_length(token.text[1:])
        if mistake:
            self.log.mistake(mistake, token)
        return multiplier

    def _chord(self, opening: Token, into: list[Element]) -> None:
        if opening.text == "+":
            help = "played; today it is written [CEG]"
            self.log.add("old-chord", opening, "a chord between + signs is obsolete", help)
        members, closing = self._chord_members(opening)
        written: list[tuple[Token, Tie]] = []
        rests: list[Token] = []  # that may give the time to the next note
        for index, token in enumerate(members):
            if token.kind == "note":
                written.append((token, False))
            elif token.kind == "tie" and written:
                note = written[-1][0]
                written[-1] = (
                    note._replace(text=note.text + token.text.lstrip(".-\u2013\u2011")),
                    _tie_style(token),
                )
            elif token.kind == "rest" and self.settings.is_by_maestro:
                rests.append(token)
            elif token.kind == "rest":
                rests += [] if written or rests else [token]
                help = "only as the first member does it count, as the time to the next note"
                self.log.add_once("chord-content", token, "a chord may hold only notes", help)
            elif token.kind in ("decoration", "text", "slur"):
                _RULES[token.kind](self, token, into)
            elif token.kind == "graces":
                read_graces(members, index, into, self.log)
            elif token.kind != "grace":
                self.log.add("chord-content", token, "a chord may hold only notes", "left out")
        if not written and not rests:
            if closing:
                self.log.add("chord-content", opening, "this chord has no notes", "left out")
            return
        all_tied, factor = self._suffixes()
        if closing and len(closing.text) > 1:
            factor = self._multiplier(closing) * (factor or 1)
        notes = []
        for token, tied in written:
            step, accidental, length, mistake = self._notes.get(token.text) or self._spell(token)
            if mistake:
                self.log.mistake(mistake, token)
            length, start, end = length * factor if factor else length, token.start, token.end
            notes.append(new_note(start, end, step, accidental, length, tied or all_tied))
        self.timed += 1
        start, end = opening.start, (closing or members[-1]).end
        length = min(map(self._length, rests)) * (factor or 1) if rests else notes[0].length
        if self.settings.is_by_maestro:  # its chord ends with the shortest member
            length = min([length, *(note.length for note in notes)])
        into.append(Chord(start, end, tuple(notes), length) if notes else Rest(start, end, length))

    def _chord_members(self, opening: Token) -> tuple[list[Token], Token | None]:
        first = last = self.at
        while self.tokens[last].kind not in _ENDS_CHORD:
            last += 1
        if self.tokens[last].kind == "chord_close":
            self.at = last + 1
            return self.tokens[first:last], self.tokens[last]
        help = "played as if it closed at the first space; add the ]"
        self.log.add("unclosed-chord", opening, "this chord is not closed", help)
        while (token := self.tokens[self.at]).kind == "note":
            if self.at > first and token.start > self.tokens[self.at - 1].end:
                break
            self.at += 1
        return self.tokens[first : self.at], None

    def _tuplet(self, token: Token, into: list[Element]) -> None:
        figures = [*token.text[1:].split(":"), "", ""]
        notes, time, count = (limits.number(digits) if digits else None for digits in figures[:3])
        if not notes or 0 in (time, count) or (notes == 1 and not time):
            self.log.add("bad-tuplet", token, f"`{token.text}` is not a tuplet", "ignored")
            return
        time = time or _TUPLET_TIMES.get(notes, 3 if self.settings.meter.compound else 2)
        self._tuplet_members(_OpenTuplet(token, notes, time, count or notes), into)

    def _tuplet_members(self, tuplet: _OpenTuplet, into: list[Element]) -> None:
        self._depth += 1
        limits.check(self._depth, limits.NESTING, "tuplets within each other", tuplet.token.start)
        self.unfinished = None
        members: list[Element] = []
        while tuplet.missing and (token := self.tokens[self.at]).kind not in BOUNDARIES:
            before = self.timed
            self.at += 1
            _RULES[token.kind](self, token, members)
            # An inner tuplet counts as all its notes where there is room, else as one.
            taken = self.timed - before
            tuplet.missing -= taken if taken <= tuplet.missing else 1
        self._depth -= 1
        if tuplet.missing:
            self.abandon_tuplet()  # only the outermost goes on over a bar line
            self.unfinished = tuplet
        _, _, start, end = tuplet.token
        into.append(
            Tuplet(start, end, tuplet.number, tuplet.ratio, tuple(members), bool(tuplet.missing))
        )

    def _graces(self, group: Token, into: list[Element]) -> None:
        self.at = read_graces(self.tokens, self.at - 1, into, self.log)

    def _text(self, token: Token, into: list[Element]) -> None:
        _, text, start, end = token
        into.append(new_mark(start, end, "text", text[1:-1]))

    def _decoration(self, token: Token, into: list[Element]) -> None:
        into.append(new_mark(token.start, token.end, "decoration", token.text[1:-1]))

    def _mark(self, token: Token, into: list[Element]) -> None:
        into.append(new_mark(token.start, token.end, _MARKS[token.kind], token.text))

    def _tie(self, token: Token, into: list[Element]) -> None:
        if self.at - 1 > self._claimed:
            self.log.add("dangling-tie", token, "this tie follows no note", "ignored")

    def _broken(self, token: Token, into: list[Element]) -> None:
        if self.at - 1 > self._claimed or len(token.text) > 3:
            self._broken_rhythm_alone(token)
        else:
            into.append(new_mark(token.start, token.end, "broken", token.text))

    def _broken_rhythm_alone(self, token: Token) -> None:
        self._owed = None
        help = "ignored; write one of > >> >>> < << <<< between two notes"
        self.log.add("broken-rhythm", token, "this is no broken rhythm", help)

    def _field(self, token: Token, into: list[Element]) -> None:
        if token.kind in ("w", "s"):
            self.aligned_lines.append(token)
            return
        if self.timed:
            self._look_for_header(token, into)
        if token.kind == "R" and token.text and "T" not in self._heading:
            self.log.add("unplayed-field", token, "a tune keeps its header's rhythm", "ignored")
        into += self.settings.apply(token)
        if token.kind == "L":
            self._notes = known_notes(self.settings.unit)

    def _look_for_header(self, field: Token, into: list[Element]) -> None:
        """Another tune starts at a title with a header's field, or a key with two of those."""
        if self._heading_follows != self.timed:
            self._heading, self._heading_follows = {}, self.timed
        heading = self._heading
        heading.setdefault(field.kind, field)
        credits = len(heading.keys() & HEADER_ONLY)
        if ("T" in heading and credits) or ("K" in heading and credits > 1):
            first = heading.get("T") or next(f for f in heading.values() if f.kind != "I")
            help = "played on, with no D.C. or D.S. taken; put a blank line and an X: line above it"
            self.log.add("tunes-run-together", first, "another tune starts here", help)
            into.append(new_mark(field.start, field.end, "another_tune", ""))

    def _chord_close(self, token: Token, into: list[Element]) -> None:
        # Else it is part of the bar line `]|`, or closes an ending's bracket.
        if token.text != "]" or not (self.tokens[self.at].kind == "bar" or self.in_ending):
            self.stray(token, into)

    def _accidental(self, token: Token, into: list[Element]) -> None:
        help = "ignored; it goes directly before its note, as in _B"
        self.log.add("malformed-note", token, "this accidental has no note", help)

    def stray(self, token: Token, into: list[Element]) -> None:
        shown = f"`{token.text}`" if token.text.isprintable() else f"U+{ord(token.text[0]):04X}"
        if token.text == "\\":
            self.log.add("stray-text", token, "`\\` belongs at the end of a line", "ignored")
        else:
            help = "ignored" + _HINTS.get(token.text, "")
            self.log.add("stray-character", token, f"{shown} has no meaning here", help)

    def _prose(self, token: Token, into: list[Element]) -> None:
        report_prose(token, self.log)

    def _lost(self, token: Token, into: list[Element]) -> None:
        message = "this looks like music, but the blank line above ends the tune"
        self.log.add("music-after-blank-line", token, message, "not played; remove the blank line")


def _before_suffixes(tokens: list[Token]) -> set[int]:
    """The places from which a tie or a broken rhythm comes before the next note."""
    places: set[int] = set()
    is_suffix = map({"tie", "broken"}.__contains__, map(itemgetter(0), tokens))
    for at in compress(range(len(tokens)), is_suffix):
        while at >= 0 and at not in places and tokens[at].kind not in _TIMED:
            places.add(at)
            at -= 1
    return places


def _tie_style(tie: Token) -> Tie:
    return "dotted" if tie.text[0] == "." else True


_RULES: dict[TokenKind, Callable[[ElementParser, Token, list[Element]], None]] = {
    **dict.fromkeys(FIELD_LETTERS.values(), ElementParser._field),
    **dict.fromkeys(_MARKS, ElementParser._mark),
    "note": ElementParser._note,
    "rest": ElementParser._rest,
    "chord_open": ElementParser._chord,
    "chord_close": ElementParser._chord_close,
    "tuplet": ElementParser._tuplet,
    "graces": ElementParser._graces,
    "text": ElementParser._text,
    "decoration": ElementParser._decoration,
    "tie": ElementParser._tie,
    "broken": ElementParser._broken,
    "accidental": ElementParser._accidental,
    "stray": ElementParser.stray,
    "prose": ElementParser._prose,
    "lost": ElementParser._lost,
}
