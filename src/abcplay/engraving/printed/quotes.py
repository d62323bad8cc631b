"""What is drawn for a text in quotes: chord symbols in the tune's naming, tempos and words."""

import re
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache

from abcplay.engraving.printed.model import ChordNote, ChordSymbol, Marking, Pitch, Words
from abcplay.notation.diagnostics import Mistake
from abcplay.notation.fields.clefs import Interval
from abcplay.notation.fields.tempo import read_tempo
from abcplay.notation.notes import LETTERS
from abcplay.score.words.chord_names import Naming, name_of
from abcplay.score.words.chord_symbols import SILENCE, Harmony, plain_text, read_chord
from abcplay.score.words.quotes import Quotes
from abcplay.score.words.tempo_words import read_tempo_words

_PLACEMENT = re.compile(r"^(?:[_^<>]|@(?:-?[0-9.]+,-?[0-9.]+)?)")
_ALTERS = {"#": 1, "\u266f": 1, "+": 1, "b": -1, "\u266d": -1, "-": -1, "\u266e": 0}
_CHORD = re.compile(
    r"(?P<root>[A-G][#b\u266f\u266d\u266e]{0,2})(?P<suffix>.*?)"
    r"(?:/(?P<bass>[A-Ga-g][#b\u266f\u266d\u266e+-]{0,2}))?(?P<other> *\([A-G][^()]*\))?",
    re.S,
)
# A sharp or flat after a root that starts a word, or after a bass note in a small letter.
_TYPED_SIGN = re.compile(
    r"((?<![A-Za-z])(?:[A-H]|Do|Re|Mi|Fa|Sol|La|Si)(?=[#b])|(?<![^/])[a-h](?=.$))([#b+-])"
)


@lru_cache(maxsize=1024)
def markings_of(written: str, quotes: Quotes, move: Interval) -> tuple[Marking, ...]:
    """Chords that a `;` or a new line parts are alternatives, which stand one above the other."""
    if quotes.read(written).kind != "chord":
        return tuple(_markings(written, quotes, move))
    parts = map(str.strip, re.split(r";|\\n", plain_text(written)))
    # An alternative has no placement of its own, so a leading `<` is part of its text.
    texts = (f"^{text}" if _PLACEMENT.match(text) else text for text in filter(None, parts))
    return tuple(each for text in texts for each in _markings(text, quotes, move))


def tempo_words(text: str) -> Words:
    words = read_tempo_words(text)
    return Words(text, "bold" if words and words.kind == "steady" else "italic")


def _markings(written: str, quotes: Quotes, move: Interval) -> Iterator[Marking]:
    kind, text, rest = quotes.read(written)
    moved = quotes.moved(written, move)
    shown = "\n".join(map(plain_text, _PLACEMENT.sub("", moved).split("\\n"))).strip()
    naming = "german" if written == quotes.lone_h else quotes.naming
    letters = Quotes(naming, quotes.chord_types).read(moved).text.strip()
    if kind == "chord" and (harmony := read_chord(letters, quotes.chord_types)):
        yield from _chord(letters, harmony, _with_signs(shown), naming)
        yield from _markings(rest, quotes, move) if rest else ()
    elif kind in ("chord", "bad chord") or quotes.read(text.strip("()")).kind == "chord":
        yield Words(_with_signs(shown), "plain" if _PLACEMENT.match(written) else "chord")
    elif kind == "metronome":
        try:
            yield read_tempo(f'"{text}"', Fraction(1, 4))
        except Mistake:
            yield Words(text, "bold")
    elif kind == "tempo":
        yield tempo_words(text)
    elif shown and kind != "sign":
        yield Words(shown)


def _chord(text: str, harmony: Harmony, shown: str, naming: Naming) -> Iterator[Marking]:
    """`text` is in letters, and `shown` is in the naming."""
    match = _CHORD.fullmatch(text)
    if harmony == SILENCE or not match:
        yield ChordSymbol(None, text, None, ())
        return
    root, suffix, bass, other = match.groups()
    if _pitch(root).midi % 12 != harmony.root:  # `Bbb9` is B flat with a flat ninth
        root, suffix = root[:-1], root[-1] + suffix
    other = shown[shown.rfind("(") : shown.rfind(")") + 1] if other else ""
    yield ChordSymbol(
        _note(root, naming),
        suffix if bass else suffix + other,
        _note(bass, naming) if bass else None,
        harmony.intervals,
    )
    if bass and other:
        yield Words(other, "chord")


def _pitch(name: str) -> Pitch:
    return Pitch(LETTERS.index(name[0].upper()), sum(_ALTERS[sign] for sign in name[1:]))


def _note(name: str, naming: Naming) -> ChordNote:
    pitch = _pitch(name)
    text = name_of(pitch.step, int(pitch.alter), naming)
    if naming == "german" and text == "Bb":
        return ChordNote(pitch, "B")
    return ChordNote(pitch, _with_signs(text) if naming == "solfege" or text[0] == "H" else None)


def _with_signs(text: str) -> str:
    return _TYPED_SIGN.sub(lambda found: found[1] + "\u266d\u266f"[_ALTERS[found[2]] > 0], text)
