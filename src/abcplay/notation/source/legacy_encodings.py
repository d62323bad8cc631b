"""Guessing the encoding of a file that is not UTF-8 and does not declare one.

A tune has only a title's worth of evidence, too little for the general detectors. So each
encoding is asked whether the words come out as a writer of its language would have typed them.
"""

import re
from collections.abc import Callable

_WESTERN_PUNCTUATION = "[\u2013\u2014\u2018\u2019\u201c\u201d\u2022\u2026\u00ab\u00bb]"
_FOREIGN = r"[^\0-\x7f]"
_SAMPLE = 200  # lines
_SURE_FROM = 4  # letters


def decode_undeclared(data: bytes) -> tuple[str, tuple[str, ...]]:
    """The text, and the likely encodings unless one is sure."""
    lines = data.splitlines(keepends=True)
    sample = b"".join(
        [line for line in lines if not line.isascii() and not _is_utf8(line)][:_SAMPLE]
    )
    encoding, likely = _guess(sample)
    # Line by line, because books are pasted together from files in different encodings.
    text = "".join(
        line.decode("utf-8" if _is_utf8(line) else encoding, "replace") for line in lines
    )
    return text, likely


def _guess(sample: bytes) -> tuple[str, tuple[str, ...]]:
    western = re.sub(_WESTERN_PUNCTUATION, ".", sample.decode("cp1252", "replace"))
    foreign = re.findall(r"[^\0-\x7f\xa0]", western)
    # A western word has an accent or two. In other scripts, no letter is ASCII.
    in_runs = "".join(
        re.findall(r"[^\0-\x7f\xa0]{3,}|(?:[\x81-\x9f\u0192\u201a\ufffd][^\s]){2,}", western)
    )
    if 2 * len(in_runs) <= len(foreign):
        is_central = re.search(
            "[A-Za-z][\u00b3\u00b9\u00bf\u00be\u0178\ufffd]+[a-z]|[a-z]\u00b3", western
        )
        return "cp1252", ("windows-1250",) if is_central else ()
    fitting = []
    for encoding, fits in _TESTS.items():
        try:
            text = sample.decode(encoding)
        except UnicodeDecodeError:
            continue
        if fits(text):
            fitting.append((encoding, len(re.findall(_FOREIGN, text))))
    names = tuple(name for name, _ in fitting)
    if len(fitting) == 1 and fitting[0][1] >= _SURE_FROM:
        return names[0], ()
    return names[0] if names else "cp1252", names or ("gbk", "shift_jis", "windows-1251")


def _is_utf8(line: bytes) -> bool:
    try:
        line.decode("utf-8")
    except UnicodeDecodeError:
        return False
    return True


def _alphabet(letters: str, vowels: str) -> Callable[[str], bool]:
    """Words of these letters, with vowels, and with no capital after a small letter."""

    def fits(text: str) -> bool:
        words = [word for word in re.findall(r"[^\W\d_]+", text) if not word.isascii()]
        text = " ".join(words + re.findall(_FOREIGN, text))  # a word of two alphabets then fails
        if not re.fullmatch(
            f"(?i)[{letters} \u00ab\u00bb\u2013\u2014\u2116\u2018-\u201e\u2026]+", text
        ):
            return False
        has_vowels = all(re.search(f"[{vowels}]", word.lower()) for word in words if len(word) > 3)
        return has_vowels and all(word[1:] == word[1:].lower() or word.isupper() for word in words)

    return fits


def _common(encoding: str, low: int, high: int, needed: str = "") -> Callable[[str], bool]:
    """Mostly the everyday characters, which each of these encodings keeps in one range."""

    def fits(text: str) -> bool:
        letters = [letter for letter in re.findall(_FOREIGN, text) if letter.isalpha()]
        common = sum(low <= int.from_bytes(letter.encode(encoding)) <= high for letter in letters)
        return common > 0.85 * len(letters) and bool(re.search(needed, text))

    return fits


# The first that fits is taken, so the stricter tests come first.
_TESTS = {
    "shift_jis": _common("shift_jis", 0x8140, 0x9872),
    "windows-1251": _alphabet("\u0400-\u045f\u0490\u0491", "аеёиоуыэюяіїєъ"),
    "euc-jp": _common("euc-jp", 0xA1A1, 0xCFD3, "[\u3041-\u30ff]"),
    "euc-kr": _common("euc-kr", 0xB0A1, 0xC8FE),
    "gbk": _common("gbk", 0xB0A1, 0xD7F9),
    "big5": _common("big5", 0xA440, 0xC67E),
    "koi8-r": _alphabet("\u0400-\u045f", "аеёиоуыэюя"),
    "windows-1253": _alphabet("\u0386-\u03ce", "αεηιουωάέήίόύώ"),
}
