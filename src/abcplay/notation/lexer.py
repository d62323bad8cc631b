"""From the text of a tune to its full list of tokens."""

import re
from itertools import takewhile

from abcplay.notation import limits
from abcplay.notation.ast import Spacing
from abcplay.notation.book import Tune
from abcplay.notation.diagnostics import Log, Mistake
from abcplay.notation.lines.field_lines import split_fields
from abcplay.notation.lines.kinds import classify, joined
from abcplay.notation.lines.macros import Macros
from abcplay.notation.tokens import (
    FIELD_LETTERS,
    NOTE,
    ONLY_NOTES,
    Token,
    TokenKind,
    kind_at,
    pieces_of,
)
from abcplay.records import NamedTuple

_NEED_A_CLOSER_LOOK: frozenset[TokenKind] = frozenset(
    {"field", "graces", "decoration", "pluses", "symbol", "line_break", "comment", "open_text"}
)
_MARKS: tuple[TokenKind, ...] = ("text", "decoration")
_DEPEND_ON_NEIGHBOURS: tuple[TokenKind, ...] = ("ending", "stray")  # a digit can be either
_IN_QUOTES_OR_BANGS = r'"[^"]*"|![^!]*!'
_BARE_LETTER = r'(?:[^Il"!]++|"[^"]*+"|![^\s!]++!|["!])*+[Il]'
_MOST_KNOWN = 20_000

# A book spells the same few tokens again and again.
_plain_kinds: dict[str, TokenKind] = {}


class Tokens(NamedTuple):
    defaults: list[Token]  # of the file header
    tune: list[Token]
    lines: list[Token]  # the tune again, with each line of music as one
    spacing: Spacing


def tokenize(tune: Tune, log: Log) -> Tokens:
    lexer = _Lexer(tune, log)
    for start, end in tune.book.header_lines:
        if end < tune.start:
            lexer.lines(start, end)
    for field in [token for token in lexer.tokens if token.kind in ("K", "P", "Q", "V")]:
        message = f"{field.kind}: cannot stand in a file's header"
        log.add("unplayed-field", field, message, "ignored; put it in a tune, below its X: line")
        lexer.tokens.remove(field)
    defaults = len(lexer.tokens)
    lines = lexer.lines(tune.start, tune.end)
    if len(lexer.tokens) > limits.ORNAMENTS:
        _count_ornaments(lexer.tokens)
    if tune.book.has_sets:
        from abcplay.notation.lines.sets import check_set_lines

        start = 0 if tune.position == 1 else tune.start
        check_set_lines(tune.book.source.text, start, tune.end, lines, log)
    credits = inherited_credits(tune, lines)
    tokens = lexer.tokens
    return Tokens(credits + tokens[:defaults], tokens[defaults:], credits + lines, lexer.spacing())


def inherited_credits(tune: Tune, lines: list[Token]) -> list[Token]:
    """Those of the file's header for which the tune's own header has no such field."""
    if not tune.book.credits:
        return []
    own = {line.kind for line in takewhile(lambda line: line.kind != "music", lines)}
    return [field for field in tune.book.credits if field.kind not in own]


def _count_ornaments(tokens: list[Token]) -> None:
    """Refuse now what would make too many notes, since reading it all takes seconds."""
    count, is_trilling = 0, False
    for kind, text, _, _ in tokens:
        if kind == "decoration":
            is_trilling = text == "!trill(!" or (is_trilling and text != "!trill)!")
            count += text != "!staccato!"
        elif kind == "note":
            count += is_trilling
    limits.check(count, limits.ORNAMENTS, "ornaments")


class _Lexer:
    def __init__(self, tune: Tune, log: Log) -> None:
        self.tokens: list[Token] = []
        self._source = tune.book.source
        self._log = log
        self._macros = Macros()
        self._tune = tune
        self._blanks: list[int] = []
        self._breaks: list[tuple[str, int, int]] = []  # each sign, its offset and its line's
        self._line_start, self._is_continued = 0, False
        self._break_signs = "<EOL> $"
        self._includes = 0

    def spacing(self) -> Spacing:
        breaks = [(at, line) for sign, at, line in self._breaks if sign in self._break_signs]
        return Spacing(tuple(self._blanks), tuple(breaks))

    def lines(self, start: int, end: int) -> list[Token]:
        lines = joined(list(classify(self._source.text, start, end)))
        for line in lines:
            try:
                if line.kind == "music":
                    self._music_line(line)
                    limits.check(len(self.tokens), limits.TOKENS, "notes and signs in a tune")
                elif line.kind == "swallowed":
                    message = "a tune's header stands inside this block of text"
                    help = "not played; end the block with %%endtext on a line of its own"
                    self._log.add("unclosed-text", line, message, help)
                elif line.kind == "outside":
                    message = "this stands after the blank line that ends the tune"
                    self._log.add("unplayed-midi", line, message, "ignored")
                elif line.kind == "trailing":
                    message = f"{line.text}: is in a line of music"
                    help = "read as music; a field needs a line of its own"
                    self._log.add("stray-character", line, message, help)
                else:
                    self._field(line)
            except limits.LimitError as error:
                raise limits.LimitError(str(error), line.start) from error
        return lines

    def _field(self, field: Token) -> None:
        try:
            if field.kind == "U":
                self._macros.define_symbol(field.text)
            elif field.kind == "m":
                self._macros.define_macro(field.text)
            elif field.kind in ("s", "d"):  # `d:` is the older name
                text = self._spell_out_symbols(field.text)
                self.tokens.append(field._replace(kind="s", text=text))
            elif field.kind == "I" and field.text.startswith("linebreak"):
                self._break_signs = field.text
            elif field.kind == "I" and _continues_all(field.text):
                self._break_signs = ""
            elif field.kind == "I" and field.text.startswith("abc-include"):
                self._include(field)
            elif field.kind != "r":
                self.tokens.append(field)
        except Mistake as mistake:
            self._log.mistake(mistake, field)

    def _include(self, field: Token) -> None:
        from abcplay.notation.lines.includes import included_fields, name_to_include

        name = name_to_include(field) or ""
        self._includes += 1
        limits.check(self._includes, limits.NESTING, "included files")
        lines = included_fields(name, self._source)
        if lines is None:
            help = "ignored; it must be an .abh file in the tune's own folder"
            raise Mistake("missing-include", f"cannot read `{name}`", help)
        for line in lines:
            self._field(line._replace(start=field.start, end=field.end))

    def _spell_out_symbols(self, text: str) -> str:
        symbols = self._macros.symbols
        return re.sub(r'"[^"]*"|![^!]*!|\+[^+]*\+|.', lambda m: symbols.get(m[0], m[0]), text)

    def _music_line(self, line: Token) -> None:
        done, self._line_start, self._is_continued = 0, line.start, False
        if ("l" in line.text or "I" in line.text) and re.match(_BARE_LETTER, line.text):
            line = self._with_bar_lines(line)
        for macro in re.finditer(r"\[m:([^\][]*+)\]", line.text) if "[m:" in line.text else ():
            self._field(line._replace(kind="m", text=macro[1].strip()))
        if self._macros.macros:
            for start, end, replacement in self._macros.expand(line.text):
                self._music(line.text[done:start], line.start + done)
                first, blanks, breaks = len(self.tokens), len(self._blanks), len(self._breaks)
                self._music(replacement, line.start + start)
                del self._blanks[blanks:], self._breaks[breaks:]
                self.tokens[first:] = [
                    Token(token.kind, token.text, line.start + start, line.start + end)
                    for token in self.tokens[first:]
                ]
                done = end
        self._music(line.text[done:], line.start + done)
        self._blanks.append(line.end)
        if not self._is_continued:
            self._breaks.append(("EOL", line.end, line.start))
        if self._ends_in_marks():
            self.tokens.append(Token("line_end", "", line.end, line.end))

    def _with_bar_lines(self, line: Token) -> Token:
        from abcplay.notation.lines.slips import letters_as_bar_lines

        letters = [*line.text]
        defined = {*self._macros.symbols, *"".join(self._macros.macros)}
        for start, end in letters_as_bar_lines(line.text, defined):
            message = f"`{line.text[start:end]}` is a letter, and no bar line"
            help = f"played as one; type {'|' * (end - start)}, the upright line"
            self._log.add_at("stray-character", line.start + start, line.start + end, message, help)
            letters[start:end] = "|" * (end - start)
        return line._replace(text="".join(letters))

    def _ends_in_marks(self) -> bool:
        """Whether marks stand after the last bar line, as Fine and D.C. often do."""
        if not self.tokens or self.tokens[-1].kind not in _MARKS:
            return False
        return [token.kind for token in self.tokens[-4:] if token.kind not in _MARKS][-1:] == [
            "bar"
        ]

    def _music(self, text: str, offset: int) -> None:
        done = 0
        if '"' in text and (len(parts := text.split('"')) % 2 == 0 or "|" in "".join(parts[1::2])):
            from abcplay.notation.lines.slips import unclosed_quotes

            for start, end, is_chord in unclosed_quotes(text):
                self._pieces(text[done:start], offset + done)
                token = Token("text", text[start:end] + '"', offset + start, offset + end)
                self._unclosed_quote(token, is_chord)
                done = end
        self._pieces(text[done:], offset + done)

    def _unclosed_quote(self, token: Token, is_chord: bool) -> None:
        help = "skipped, up to the next bar line"
        if is_chord:
            self.tokens.append(token)
            help = f"played as {token.text}"
        self._log.add("unclosed-quote", token, "this quoted text is not closed", help)

    def _pieces(self, text: str, offset: int) -> None:
        emit, new = self.tokens.append, tuple.__new__  # twice as fast as calling `Token`
        end, symbols = offset, self._macros.symbols
        for piece in pieces_of(text):
            start, end = end, end + len(piece)
            if kind := _plain_kinds.get(piece):
                emit(new(Token, (kind, piece, start, end)))
            elif piece == " ":
                self._blanks.append(start)
            elif piece[0] in " \t`":
                self._blanks += [start] * bool(piece.strip("`"))
            elif piece in symbols:
                meaning = symbols[piece]
                emit(
                    new(Token, ("text" if meaning[0] == '"' else "decoration", meaning, start, end))
                )
            else:
                self._first_sight(Token(kind_at(text, start - offset), piece, start, end))

    def _first_sight(self, token: Token) -> None:
        if token.kind in _NEED_A_CLOSER_LOOK:
            self._refine(token)
            return
        self.tokens.append(token)
        if token.kind not in _DEPEND_ON_NEIGHBOURS and len(_plain_kinds) < _MOST_KNOWN:
            _plain_kinds[token.text] = token.kind

    def _refine(self, token: Token) -> None:
        kind, text, start, end = token
        inner = text[1:-1]
        if kind == "field":
            if text[1] != "m":  # those are read before their line
                for field in _inline_fields(inner, start, end):
                    self._field(field)
        elif kind == "graces":
            self.tokens.append(token)
            self.tokens += [
                Token("grace", note[0], start + note.start(), start + note.end())
                for note in re.finditer(NOTE, re.sub(_IN_QUOTES_OR_BANGS, _blanked, text))
            ]
            if re.search("[<>z]", re.sub(_IN_QUOTES_OR_BANGS, "", text)):
                message = "rests and broken rhythm among grace notes are not played"
                self._log.add("unplayed-decoration", token, message, "the graces are even")
        elif kind == "symbol":
            self.tokens.append(Token("stray", text, start, end))  # it has no meaning defined
        elif text == "\\":
            self._is_continued = True
        elif kind == "line_break":
            self._breaks.append((text, start, self._line_start))
        elif kind == "decoration" and self._is_between_line_breaks(inner):
            for part, at in (("!", start), (inner, start + 1), ("!", end - 1)):
                self._music(part, at)
        elif kind == "pluses" and self._is_music(inner, 1):
            self.tokens.append(Token("chord_open", "+", start, start + 1))
            self._music(inner, start + 1)
            self.tokens.append(Token("chord_close", "+", end - 1, end))
        elif kind in ("decoration", "pluses"):
            self.tokens.append(Token("decoration", text, start, end))
        elif kind == "open_text":
            self._unclosed_quote(token, is_chord=False)

    def _is_between_line_breaks(self, text: str) -> bool:
        """Old files break lines with `!`. A word such as `fade` is a decoration all the same."""
        if "!" in self._break_signs:
            return self._is_music(text, 1)
        is_word = text.isalpha() and text[1:].islower()
        return (
            not is_word and len(text) > 2 and not self._tune.is_strict and self._is_music(text, 3)
        )

    @staticmethod
    def _is_music(text: str, fewest_notes: int) -> bool:
        """Tell notes between two line breaks or old chord signs from a decoration's name."""
        text = re.sub(r'"[^"]*"|\([2-9]|[uv](?=[A-G])', "", text)
        text = re.sub("z(?=[0-9/A-G])|^z$", "c", text)  # a rest, but not the z of `fz`
        return (
            bool(re.fullmatch(ONLY_NOTES, text))
            and len(re.findall(NOTE, text)) >= fewest_notes
            and bool(text.strip("f()"))
            and text != "D.C"
        )


def _continues_all(text: str) -> bool:
    return text.startswith("continueall") and bool(re.match(r"continueall\b(?! +[0f])", text))


def _inline_fields(text: str, start: int, end: int) -> list[Token]:
    fields = split_fields(text, start + 1) if text.count(":") > 1 else []
    if len(fields) > 1 and fields[-1].kind != "music":
        return fields
    return [Token(FIELD_LETTERS[text[0]], text[2:].strip(), start, end)]


def _blanked(match: re.Match[str]) -> str:
    return " " * len(match[0])
