"""Escaping text, so that ABC reads it as text and nothing else."""

import re

from abcplay.notation.source.escapes import printable

# Escapes, entities, font changes, and the tags that mark text as pasted from a web page.
_ALWAYS = r"[\\%]|&(?=#?\w+;)|\$(?=[0-4])|<(?=[/A-Za-z])"
_IN_FIELD = re.compile(rf"{_ALWAYS}|(?<=\b[A-Z]):|^[|:]")
_IN_QUOTES = re.compile(rf"{_ALWAYS}|[\u201c-\u201e\u2033|]")
_IN_SYLLABLE = re.compile(rf"{_ALWAYS}|[-_*|~\u2013\u2014]|^:")


def field_text(text: str) -> str:
    return _escaped(_IN_FIELD, text)


def quoted(text: str) -> str:
    """Some programs end the text even at an escaped quote, so those become curly."""
    text = re.sub(r'(?<![^\s(^_])"', "\u201c", text).replace('"', "\u201d")
    return f'"{_escaped(_IN_QUOTES, text)}"'


def quoted_in_field(text: str) -> str:
    return re.sub(r"(?<=\b[A-Z]):", r"\\u003a", quoted(text.replace("[", "(").replace("]", ")")))


def syllable_text(text: str) -> str:
    return _escaped(_IN_SYLLABLE, text, "%-_*|").replace(" ", "~")


def one_line(text: str) -> str:
    if not text.isascii():  # those that reading takes out, which would move every later offset
        text = re.sub("[\ufeff\u200b\u00ad]", "", text)
    return printable(" ".join(text.split()))


def _escaped(signs: re.Pattern[str], text: str, short: str = "%") -> str:
    """The `short` ones need only a backslash."""
    return signs.sub(
        lambda s: f"\\{s[0]}" if s[0] in short else f"\\u{ord(s[0]):04x}", one_line(text)
    )
