"""Text strings: titles, lyrics and annotations."""

import re
import unicodedata

_ACCENTS = {
    "`": "\u0300",
    "'": "\u0301",
    "^": "\u0302",
    "~": "\u0303",
    "=": "\u0304",
    "u": "\u0306",
    ".": "\u0307",
    '"': "\u0308",
    "o": "\u030a",
    "H": "\u030b",
    "v": "\u030c",
    "c": "\u0327",
    ",": "\u0327",
    ";": "\u0328",
}
_LETTERS = {
    "ss": "ß", "AE": "Æ", "ae": "æ", "OE": "Œ", "oe": "œ", "AA": "Å", "aa": "å",
    "/O": "Ø", "/o": "ø", "/L": "Ł", "/l": "ł", "DH": "Ð", "dh": "ð", "TH": "Þ", "th": "þ",
}  # fmt: skip
_UNACCENTED = str.maketrans({"ø": "o", "ł": "l", "æ": "ae", "œ": "oe", "ð": "d", "þ": "th"})
_ESCAPE = (
    r'\\(?:u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|[\\%&]|"[AEIOUYaeiouy]?|\S[A-Za-z])'
    r"|&#?\w{1,10};|\$[0-4]"
)
# Controls, line separators, direction overrides and lone surrogates.
_UNSAFE = "[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]"


def unescape(text: str) -> str:
    """Resolve mnemonics (`\\'e`), entities and `\\u` escapes. The result is safe to print."""
    if "\\" in text or "&" in text or "$" in text:
        text = re.sub(_ESCAPE, _resolve, text)
    if text.isascii() and text.isprintable():
        return text
    return printable(unicodedata.normalize("NFC", text))


def printable(text: str) -> str:
    """Replace, one for one, each character that a terminal would act on."""
    if text.isprintable():
        return text
    return re.sub(_UNSAFE, "\ufffd", text.replace("\t", " "))


def fold(text: str) -> str:
    """Drop case and accents, for comparing what people type."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold().translate(_UNACCENTED))
    return unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", letters))


def squeeze(text: str) -> str:
    """Drop spaces and punctuation as well."""
    return "".join(filter(str.isalnum, fold(text)))


def _resolve(match: re.Match[str]) -> str:
    escape = match[0]
    if escape[0] == "$":  # a change of font
        return ""
    if escape[0] == "&":
        import html

        return html.unescape(escape)
    body = escape[1:]
    if len(body) == 1:
        return body
    if len(body) > 2:
        code = int(body[1:], 16)
        return chr(code) if code <= 0x10FFFF else "\ufffd"
    if body in _LETTERS:
        return _LETTERS[body]
    return body[1] + _ACCENTS[body[0]] if body[0] in _ACCENTS else escape
