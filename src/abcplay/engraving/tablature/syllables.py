"""A note's letter, or its name in movable sol-fa."""

_FIFTHS = "FCGDAEB"
_SIGNS = {
    -2: "\u266d\u266d", -1.5: "\u266d\u2193", -1: "\u266d", -0.5: "\u2193", 0: "",
    0.5: "\u2191", 1: "\u266f", 1.5: "\u266f\u2191", 2: "\u266f\u266f",
}  # fmt: skip
# In fifths from fa, as the letters are: each degree, then it flattened, and it sharpened.
_DEGREES = [
    ("fa", "", "fi"), ("do", "", "di"), ("sol", "se", "si"), ("re", "ra", "ri"),
    ("la", "le", "li"), ("mi", "me", ""), ("ti", "te", ""),
]  # fmt: skip


def letter_name(letter: str, alter: float) -> str:
    """An arrow stands for a microtone."""
    whole = alter if alter == int(alter) else int(alter) + (0.5 if alter > 0 else -0.5)
    return letter + _SIGNS[max(min(whole, 2), -2)]


def solfa_name(letter: str, alter: float, fifths: int) -> str:
    """Do is the keynote of the signature's major key, so a minor tune ends on la."""
    sharps, degree = divmod(_FIFTHS.index(letter) - fifths, 7)
    plain, flat, sharp = _DEGREES[degree]
    raised = alter + sharps
    syllable = flat if raised == -1 else sharp if raised == 1 else ""
    return syllable or letter_name(plain, raised)


def keynote(fifths: int) -> str:
    """Of the major key with this signature."""
    sharps, place = divmod(fifths + 1, 7)
    return letter_name(_FIFTHS[place], sharps)


def fifths_of(letter: str, alter: int) -> int:
    """The signature of the major key on a note."""
    return _FIFTHS.index(letter) - 1 + 7 * alter
