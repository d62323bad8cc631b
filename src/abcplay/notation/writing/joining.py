"""Several tunes written out as the voices of one."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import accumulate, count
from typing import NamedTuple

from abcplay.notation.book import Book, Tune
from abcplay.notation.diagnostics import Diagnostic, Log, Mistake, offset_of
from abcplay.notation.fields.directives import has_no_effect, is_by_maestro
from abcplay.notation.grammar.header import read_header
from abcplay.notation.grammar.voices import sort_into_voices
from abcplay.notation.lexer import tokenize
from abcplay.notation.lines.kinds import classify
from abcplay.notation.lines.macros import Macros
from abcplay.notation.source.source_text import Source
from abcplay.notation.tokens import Token

_ABOUT_THE_PIECE = "COABDFGHNSZRPW"  # each is taken from the first tune that has it
_FOR_ONE_VOICE = r"MIDI\s+(?:channel|drumon|droneon)"
# Mistakes in what is not copied, which the joined tune could not find again.
_LEFT_BEHIND = {"missing-key", "bad-unit-length", "missing-include", "music-after-blank-line"}
_LEFT_BEHIND |= {"bad-definition", "unplayed-midi"}
_CHANNEL = r"MIDI\s+channel\s+(?!10\b)([0-9]+)"
_STAVES = r"(score|staves)\s+(.*)"
_ID = r'[^\s()|*\[\]{}"]+'


class Text(NamedTuple):
    """A piece of the new tune, and the place that it comes from."""

    text: str
    source: Source
    start: int
    end: int
    remark: tuple[str, str, str] | None = None  # the name, message and help of one about the place


class Part:
    """One of the tunes, divided into its header and its voices."""

    def __init__(self, tune: Tune) -> None:
        self.tune, self.source = tune, tune.book.source
        log = Log(self.source)
        log.add_remarks()
        imported = [*log]
        tokens = tokenize(tune, log)
        self.opening = opening = read_header(tokens.defaults, tokens.tune, log)
        self.voices = sort_into_voices(opening.declarations, opening.body, log)
        self.body = opening.body
        head = tokens.tune[: len(tokens.tune) - len(self.body)]
        self.fields = [f for f in tokens.defaults + head if f not in opening.declarations]
        for token in (token for token in self.body if token.kind == "lost"):
            message = "the blank line above this music ends the tune"
            log.add("music-after-blank-line", token, message, "not played; remove the blank line")
        for token in tokens.defaults + tokens.tune:
            if token.kind == "I" and re.match(_CHANNEL, token.text):
                message = "tunes that are played together do not keep their channels"
                log.add_once("unplayed-midi", token, message, "each voice gets one of its own")
        self.remarks = [self._remark(d) for d in log if d.name in _LEFT_BEHIND or d in imported]
        # What the caller may change:
        self.names = [voice.name for voice in self.voices]
        self.properties = ""  # for the `V:` of each voice
        self.directives: list[str] = []  # for each voice
        self.changes: dict[tuple[int, int], str] = {}  # new text for spans of the music

    def _remark(self, found: Diagnostic) -> Text:
        at, words = offset_of(found), (found.name, found.message, found.help)
        return Text(f"% {found.message}\n", self.source, at, at, words)

    def lines(self) -> list[Token]:
        """With those of its file's header."""
        spans = [*self.tune.book.header_lines, (self.tune.start, self.tune.end)]
        return [line for span in spans for line in classify(self.source.text, *span)]

    def last(self, kind: str) -> Token | None:
        return next((field for field in reversed(self.fields) if field.kind == kind), None)

    def line(self, text: str, at: Token | None = None) -> Text:
        start, end = (at.start, at.end) if at else (self.tune.start, self.tune.start)
        return Text(text + "\n", self.source, start, end)

    def copy(self, field: Token) -> Text:
        was_directive = self.source.text.startswith("%%", field.start)
        return self.line(("%%" if was_directive else f"{field.kind}:") + field.text, field)

    def settings(self) -> dict[str, Text]:
        """Its meter, unit and key, whether or not it states them."""
        meter, key = self.last("M"), self.last("K")
        return {
            "M": self.copy(meter) if meter else self.line("M:none"),
            "L": self.line(f"L:{self.opening.settings.unit}", self.last("L")),
            "K": self.copy(key) if key else self.line("K:C"),
        }


class JoinedSource(Source):
    """Its places are given as those of the files that the user wrote."""

    def __init__(self, texts: list[Text]) -> None:
        super().__init__("".join(text.text for text in texts), texts[0].source.name)
        self._texts = texts
        self._starts = [*accumulate((len(text.text) for text in texts[:-1]), initial=0)]

    def _original(self, offset: int) -> tuple[Source, int]:
        index = bisect_right(self._starts, offset) - 1
        _, source, start, end, _ = self._texts[index]
        return source, min(start + offset - self._starts[index], end)

    def locate(self, offset: int) -> tuple[int, int]:
        source, offset = self._original(offset)
        return source.locate(offset)

    def bar_at(self, offset: int) -> str | None:
        source, offset = self._original(offset)
        return source.bar_at(offset)

    def name_at(self, offset: int) -> str:
        return self._original(offset)[0].name

    def remarks(self) -> list[tuple[int, str, str, str]]:
        places = zip(self._starts, self._texts, strict=True)
        return [(start, *text.remark) for start, text in places if text.remark]

    def included(self, name: str) -> str | None:
        sources = dict.fromkeys(text.source for text in self._texts)
        return next(filter(None, (source.included(name) for source in sources)), None)

    def place_of(self, offset: int) -> str:
        source, offset = self._original(offset)
        return source.place_of(offset)

    def line_at(self, offset: int) -> str:
        source, offset = self._original(offset)
        return source.line_at(offset)


def join(parts: Sequence[Part], title: str, tempo: str = "") -> Tune:
    """With no `tempo`, that of the first part that has one is for all."""
    first, numbers = parts[0], count(1)
    ids = [{voice.id: str(next(numbers)) for voice in part.voices} for part in parts]
    timed = next((part for part in parts if part.last("Q")), first)
    shared = first.settings() | {"L": timed.settings()["L"]}  # a bare Q: counts in the unit
    if any(part.settings()["K"].text != shared["K"].text for part in parts):
        shared["K"] = first.line(f"K:{first.opening.header.key.name}")  # without its clef
    versions = {part.tune.version for part in parts}
    texts = [first.line(f"%abc-{versions.pop()}")] if len(versions) == 1 and any(versions) else []
    texts += first.line(f"X:{first.tune.number or 1}"), first.line(f"T:{title}")
    for kind in _ABOUT_THE_PIECE:
        if teller := next((part for part in parts if part.last(kind)), None):
            texts += [teller.copy(field) for field in teller.fields if field.kind == kind]
    texts += [first.copy(field) for field in first.fields if _is_for_the_piece(field)]
    texts += [*_staves(parts, ids), shared["M"], shared["L"]]
    if tempo:
        texts.append(timed.line(f"Q:{tempo}", timed.last("Q")))
    else:
        texts += [timed.copy(field) for field in timed.fields if field.kind == "Q"]
    texts += [*_other_tempos(parts, timed), shared["K"]]
    for part, own in zip(parts, ids, strict=True):
        texts += [*part.remarks, *_declarations(part, own, shared), *_music(part, own)]
        texts += _usual_symbols(part) if part is not parts[-1] else ()
    return Book(JoinedSource(texts)).tunes[0]


def _is_for_the_piece(field: Token) -> bool:
    return field.kind == "I" and (has_no_effect(field.text) or is_by_maestro(field.text))


def _other_tempos(parts: Sequence[Part], timed: Part) -> Iterator[Text]:
    tempo = timed.opening.header.tempo
    for part in parts:
        own = part.opening.header.tempo
        if tempo and own and own.value[:2] != tempo.value[:2]:
            message = f"`{part.tune.title}` has a tempo of its own"
            words = "unplayed-field", message, f"all are played at that of `{timed.tune.title}`"
            yield Text("%\n", part.source, own.start, own.start, words)


def _staves(parts: Sequence[Part], ids: list[dict[str, str]]) -> Iterator[Text]:
    found = [
        [m for f in part.fields if f.kind == "I" and (m := re.match(_STAVES, f.text))]
        for part in parts
    ]
    if any(found):
        groups = [
            _renamed(staves[-1][2], own) if staves else " ".join(own.values())
            for staves, own in zip(found, ids, strict=True)
        ]
        yield parts[0].line(f"%%{next(filter(None, found))[-1][1]} {' '.join(groups)}")


def _renamed(staves: str, ids: dict[str, str]) -> str:
    return re.sub(_ID, lambda id: ids.get(id[0], ""), staves)


def _declarations(part: Part, ids: dict[str, str], shared: dict[str, Text]) -> Iterator[Text]:
    """What a tune's header set for all of its voices is now set in each."""
    played = [f for f in part.fields if f.kind == "I" and not _is_for_the_piece(f)]
    for number, (voice, name) in enumerate(zip(part.voices, part.names, strict=True), 1):
        name = name.replace('"', "'").replace("%", r"\%")
        yield part.line(f'V:{ids[voice.id]} name="{name}" {part.properties}'.rstrip())
        yield from (own for kind, own in part.settings().items() if own.text != shared[kind].text)
        yield from (part.line(f"%%{directive}") for directive in part.directives)
        named = (re.match(_CHANNEL, t.text) for t in (*played, *voice.tokens) if t.kind == "I")
        channel = next((int(found[1]) for found in named if found), number)
        for field in played + [t for t in voice.tokens if t in part.opening.declarations]:
            is_for_first = field in played and re.match(_FOR_ONE_VOICE, field.text)
            if field.kind == "V":
                yield part.line(f"V:{_with_id(field.text, voice.id, ids)}", field)
            elif not re.match(_STAVES, field.text) and (number == 1 or not is_for_first):
                text = _without_channel(field.text, channel if field in played else None)
                yield from [part.copy(field._replace(text=text))] if text else []
    symbols = (line for line in part.lines() if line.kind == "U")
    yield from (part.copy(line) for line in symbols if line.start < part.body[0].start)


def _usual_symbols(part: Part) -> Iterator[Text]:
    """A `U:` would reach the tunes after its own."""
    own = [line.text[:1] for line in part.lines() if line.kind == "U"]
    own += re.findall(r"\[U:\s*(.)", part.source.text[part.tune.start : part.tune.end])
    for letter in sorted(filter(re.compile("[H-Wh-w~]").match, {*own})):
        yield part.line(f"U:{letter}={Macros().symbols.get(letter, '!nil!')}")


def _expanded_macros(part: Part) -> dict[tuple[int, int], str]:
    """So would an `m:`, and nothing takes that back."""
    macros = Macros()
    changes: dict[tuple[int, int], str] = {}
    for kind, text, start, end in part.lines():
        inline = [*re.finditer(r"\[m:([^\][]*+)\]", text)] if kind == "music" else []
        for definition in [text] if kind == "m" else [found[1].strip() for found in inline]:
            with suppress(Mistake):  # it is among the part's remarks
                macros.define_macro(definition)
        changes |= {(start + found.start(), start + found.end()): "" for found in inline}
        if kind == "m" and start > part.body[0].start:
            changes[start, end] = "%"
        elif kind == "music" and macros.macros:
            changes |= {(start + a, start + b): new for a, b, new in macros.expand(text)}
    return changes


def _without_channel(directive: str, channel: int | None) -> str:
    """Each tune counts its channels from 1, so those of two tunes would clash."""
    if re.match(_CHANNEL, directive):
        return ""
    if found := re.fullmatch(r"MIDI\s+program\s+([0-9]+)\s+([0-9]+)", directive):
        return f"MIDI program {found[2]}" if channel is None or str(channel) == found[1] else ""
    return directive


def _with_id(field: str, id: str, ids: dict[str, str]) -> str:
    """The text of a `V:` field, with the voice's new id for its old one."""
    return re.sub(r"\S*" + r"\s+\S+" * id.count(" "), ids[id], field, count=1)


def _music(part: Part, ids: dict[str, str]) -> Iterator[Text]:
    text, body, changes = part.source.text, part.body, _expanded_macros(part) | part.changes
    owners = {token: voice.id for voice in part.voices for token in voice.tokens if token[0] == "V"}
    label = None
    for token in body:
        is_inline = text[token.start] == "["
        if token.kind == "V":
            value = _with_id(token.text, owners[token], ids) if token in owners else "0"
            # Before a `V:`, a label would be for the voices of the other tunes too.
            fields = [f"V:{value}", *([f"P:{label.text}"] if label else [])]
            written = "".join(f"[{f}]" for f in fields) if is_inline else "\n".join(fields)
            changes[token.start, token.end] = written
            if label:
                changes[label.start, label.end] = "" if text[label.start] == "[" else "%"
        elif token.kind == "I" and (kept := _without_channel(token.text, None)) != token.text:
            kept = f"[I:{kept}]" if is_inline else f"%%{kept}"
            changes[token.start, token.end] = "" if kept == "[I:]" else kept
        if token.kind in ("P", "V") or len(token.kind) > 1:
            label = token if token.kind == "P" else None
    done = body[0].start
    end = max(line.end for line in classify(text, part.tune.start, part.tune.end) if _is_in(line))
    for blank in re.compile(r"\n[ \t]*(?=\n)").finditer(text, done, end):
        changes[blank.span()] = ""
    if len(ids) > 1 and body[0].kind != "V":
        yield part.line(f"V:{ids[part.voices[0].id]}")
    for (start, stop), new in sorted(changes.items()):
        yield Text(text[done:start], part.source, done, start)
        yield Text(new, part.source, start, stop)
        done = stop
    yield Text(text[done:end] + "\n", part.source, done, end)


def _is_in(line: Token) -> bool:
    return line.kind not in ("lost", "outside")
