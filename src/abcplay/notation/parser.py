"""From tokens to a `Piece`. A mistake is logged and parsing goes on.

piece := header voice+
voice := bar*
bar   := part? ending? element* ("&" element*)* bar-line?

An overlay in brackets, "(&" music ("&" music)+ "&)", may start and end anywhere in a bar.
"""

import re
from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction

from abcplay.notation import limits
from abcplay.notation.ast import (
    Bar,
    BarLine,
    Chord,
    Element,
    Ending,
    Header,
    Headings,
    Mark,
    Note,
    PartLabel,
    Piece,
    Rest,
    Spacing,
    Tuplet,
    Voice,
)
from abcplay.notation.book import Tune
from abcplay.notation.diagnostics import Log
from abcplay.notation.fields.keys import C_MAJOR
from abcplay.notation.fields.meter import FREE_METER
from abcplay.notation.grammar import barlines
from abcplay.notation.grammar.elements import ElementParser
from abcplay.notation.grammar.header import Opening, read_header
from abcplay.notation.grammar.headings import read_headings
from abcplay.notation.grammar.nodes import new_bar, new_plain_bar_line
from abcplay.notation.grammar.voices import VoiceTokens, sort_into_voices
from abcplay.notation.lexer import tokenize
from abcplay.notation.source.escapes import unescape
from abcplay.notation.tokens import Token


def parse_tune(tune: Tune) -> Piece:
    """Parse a tune. One that cannot be played has no voices, and an error that says why."""
    source = tune.book.source
    log = Log(source)
    log.add_remarks()
    header = Header(C_MAJOR, FREE_METER, None, "", "", "", None)
    voices: list[Voice] = []
    headings, spacing, end = Headings(), Spacing(), tune.start
    try:
        defaults, tokens, fields, spacing = tokenize(tune, log)
        end = next((token.end for token in reversed(tokens) if token.kind != "lost"), end)
        opening = read_header(defaults, tokens, log)
        header = opening.header
        headings = read_headings(fields, header)
        for voice in sort_into_voices(opening.declarations, opening.body, log):
            room = limits.WRITTEN_BARS - sum(len(earlier.bars) for earlier in voices)
            voices.append(_VoiceParser(voice, opening, room, log).voice(tune))
        if source.likely_encodings:
            _report_encoding(tune, log)
        if not voices:
            log = Log(source)
            help = "a tune needs notes after its K: line"
            log.add_at("no-music", tune.start, tune.start, "there is no music here", help)
    except limits.LimitError as error:
        log.limit(error, tune.start)
        voices = []
    music = header, tuple(voices), headings, spacing
    return Piece(tune.number, tune.title, tuple(log), *music, source, tune.start, end)


def _report_encoding(tune: Tune, log: Log) -> None:
    source = tune.book.source
    if found := re.compile(r"[^\0-\x7f]+").search(source.text, tune.start, tune.end):
        likely = source.likely_encodings
        message = (
            f"the file is not UTF-8, so this may be misread; it looks like {' or '.join(likely)}"
        )
        help = f"save it as UTF-8, or start it with %%abc-charset {likely[0]}"
        log.add_at("undeclared-encoding", *found.span(), message, help)


class _VoiceParser(ElementParser):
    def __init__(self, voice: VoiceTokens, opening: Opening, room: int, log: Log) -> None:
        last = voice.tokens[-1].end
        super().__init__(
            [*voice.tokens, Token("end", "", last, last)], opening.settings.copy(), log
        )
        self._names = voice.id, voice.name, voice.subname
        self._last_pass = 0  # the highest number of an ending so far
        self._room = room
        self._bars: list[Bar] = []
        self._rewound = 0  # how many finished bars an `&` has gone back over
        self._bracket: tuple[int, Fraction] | None = None  # an open `(&`: its bar, and time into it
        self._bracketed: list[tuple[int, tuple[Element, ...]]] = []  # the layers, by their bar
        # The bar in hand:
        self._layers: list[list[Element]] = [list(opening.changes)]
        self._timed_before = 0
        self._opening: BarLine | None = None
        self._ending: Ending | None = None
        self._part: PartLabel | None = None

    def voice(self, tune: Tune) -> Voice:
        try:
            while self._bar_piece():
                pass
        except limits.LimitError as error:
            place = self.tokens[self.at - 1].start if error.offset is None else error.offset
            raise limits.LimitError(str(error), place) from error
        self.abandon_tuplet()
        if self._layers[0] or self._has_music() or self._part:
            self._finish_bar(None)
        for index, layer in self._bracketed:
            self._bars += [Bar(((),), None, None, None, None)] * (index + 1 - len(self._bars))
            self._add_layers(index, (layer,), None)
        if self.aligned_lines:
            from abcplay.notation.grammar.lyrics import align

            self._bars = align(self._bars, self.aligned_lines, tune, self.log)
        return Voice(*self._names, tuple(self._bars))

    def _bar_piece(self) -> bool:
        """Read elements and the boundary after them. False at the end of the voice."""
        self.elements(self._layers[-1])
        token = self.tokens[self.at]
        self.at += 1
        match token.kind:
            case "bar":
                self._bar_line(token)
            case "ending":
                self._variant_ending(token)
            case "overlay":
                self._overlay(token)
            case "overlay_open":
                self._bracket = len(self._bars), _length_of(self._layers[-1])
            case "overlay_close":
                self.stray(token, [])
            case "bars_rest":
                self._bars_rest(token)
            case "P":
                self._part_label(token)
        return token.kind != "end"

    def _bar_line(self, token: Token) -> None:
        if token.text == "|" and self.timed > self._timed_before:  # nearly every one
            return self._finish_bar(new_plain_bar_line(token.start, token.end))
        if token.text == ":":  # half of a repeat sign with a space in it
            following = self.tokens[self.at]
            if self._has_music() and following.kind != "bar":
                return self.stray(token, [])
            token = token._replace(text=":|" if self._has_music() else "|:")
        line = barlines.read_bar_line(token)
        if line.closes or line.double:
            self.abandon_tuplet()
            self.in_ending = False
        if self._has_music():
            self._finish_bar(line)
        else:
            if self._layers[0]:  # what stood before this line is not on the next note
                self._layers[0].append(Mark(token.start, token.end, "spacer", ""))
            if self._bars and (line.closes or line.double or not self._bars[-1].closing):
                closing = barlines.merge(self._bars[-1].closing, line)
                self._bars[-1] = replace(self._bars[-1], closing=closing)
        if line.opens:
            self._opening = line
        return None

    def _variant_ending(self, token: Token) -> None:
        if not (ending := barlines.read_ending(token, self._last_pass)):
            message = f"`{token.text}` is too large a number for an ending"
            self.log.add("stray-character", token, message, "ignored")
            return
        if self._has_music():
            self._finish_bar(None)
        self._ending, self._last_pass = ending, max([self._last_pass, *ending.passes])
        self.in_ending = True

    def _part_label(self, token: Token) -> None:
        is_twice = self._part and self._part.text == unescape(token.text) and not self._has_music()
        if not token.text or is_twice:
            return
        if self._has_music() or self._part:
            opening = None if self._has_music() else self._opening
            self._opening = None if opening else self._opening
            self._finish_bar(None)
            self._opening = opening
        self._part = PartLabel(token.start, token.end, unescape(token.text))

    def _overlay(self, token: Token) -> None:
        self.abandon_tuplet()
        if self._bracket:
            self._bracketed_overlay(token, *self._bracket)
        elif self._has_music():
            self._layers.append([])
        else:
            self._rewound = min(self._rewound + len(token.text), len(self._bars))

    def _bracketed_overlay(self, sign: Token, index: int, lead_in: Fraction) -> None:
        """Read from an `&` in brackets to the next. Its bar lines only keep count of the bars."""
        layer: list[Element] = [Rest(sign.start, sign.start, lead_in, True)] if lead_in else []
        while True:
            timed = self.timed
            self.elements(layer)
            self._timed_before += self.timed - timed  # these notes are not the bar in hand's
            token = self.tokens[self.at]
            if token.kind != "bar":
                layer.append(Mark(token.start, token.start, "overlay_end", ""))
            if self.timed > timed:
                self._bracketed.append((index, tuple(layer)))
                limits.check(index, self._room, "bars")
            if token.kind != "bar":
                break
            self.at += 1
            if index == len(self._bars) and self._has_music():
                self._bar_line(token)
            index, layer = index + (self.timed > timed), []
        self.abandon_tuplet()
        if token.kind != "overlay":
            self._bracket = None
            self.at += token.kind == "overlay_close"

    def _bars_rest(self, token: Token) -> None:
        count = limits.number(token.text[1:] or "1")
        if not count:
            self.log.add("zero-length", token, "a rest of no bars", "ignored")
        rest = Rest(token.start, token.end, self.settings.meter.length, token.text[0] == "X")
        line = new_plain_bar_line(token.start, token.end)
        for index in range(count):
            if index:
                self._finish_bar(line)
            self._layers[-1].append(rest)
            self.timed += 1

    def _has_music(self) -> bool:
        return self.timed > self._timed_before

    def _finish_bar(self, closing: BarLine | None) -> None:
        if len(self._bars) >= self._room:
            raise limits.LimitError(f"more than {limits.WRITTEN_BARS:,} bars")
        layers = tuple(map(tuple, self._layers))
        if self._rewound:
            self._add_layers(-self._rewound, layers, closing)
            self._rewound -= 1
        else:
            self._bars.append(new_bar(layers, self._opening, closing, self._ending, self._part))
            self._opening = self._ending = self._part = None
        self._layers = [[]]
        self._timed_before = self.timed

    def _add_layers(
        self, index: int, layers: tuple[tuple[Element, ...], ...], closing: BarLine | None
    ) -> None:
        bar = self._bars[index]
        limits.check(len(bar.layers), limits.VOICES, "overlays on a bar")
        closing = barlines.merge(bar.closing, closing) if closing else bar.closing
        self._bars[index] = replace(bar, layers=bar.layers + layers, closing=closing)


def _length_of(elements: Iterable[Element]) -> Fraction:
    length = Fraction(0)
    for element in elements:
        if isinstance(element, Note | Rest | Chord):
            length += element.length
        elif isinstance(element, Tuplet):
            length += element.ratio * _length_of(element.elements)
    return length
