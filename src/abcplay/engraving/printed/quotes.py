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
from abcplay.notation.source.escapes import unescape
from abcplay.score.words.annotations import read_annotation, transposed_text
from abcplay.score.words.chord_names import Naming, moved_note, name_of
from abcplay.score.words.chord_symbols import SILENCE, Harmony, read_chord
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
def markings_of(written: str, naming: Naming, move: Interval) -> tuple[Marking, ...]:
    """Chords that a `;` or a new line parts are alternatives, which stand one above the other."""
    if read_annotation(written, naming).kind != "chord":
        return tuple(_markings(written, naming, move))
    parts = map(str.strip, re.split(r";|\\n", unescape(written)))
    # An alternative has no placement of its own, so a leading `<` is part of its text.
    texts = (f"^{text}" if _PLACEMENT.match(text) else text for text in filter(None, parts))
    return tuple(each for text in texts for each in _markings(text, naming, move))


def tempo_words(text: str) -> Words:
    words = read_tempo_words(text)
    return Words(text, "bold" if words and words.kind == "steady" else "italic")


def _markings(written: str, naming: Naming, move: Interval) -> Iterator[Marking]:
    kind, text, rest = read_annotation(written, naming)
    moved = _PLACEMENT.sub("", transposed_text(written, naming, move))
    shown = "\n".join(map(unescape, moved.split("\\n"))).strip()
    is_alternative = read_annotation(text.strip("()"), naming).kind == "chord"
    if kind == "chord" and (harmony := read_chord(text)):
        yield from _chord(text.strip(), harmony, _with_signs(shown), naming, move)
        yield from _markings(rest, naming, move) if rest else ()
    elif kind in ("chord", "bad chord") or is_alternative:
        yield Words(_with_signs(shown))
    elif kind == "metronome":
        try:
            yield read_tempo(f'"{text}"', Fraction(1, 4))
        except Mistake:
            yield Words(text, "bold")
    elif kind == "tempo":
        yield tempo_words(text)
    elif shown and kind != "sign":
        yield Words(shown)


def _chord(
    text: str, harmony: Harmony, shown: str, naming: Naming, move: Interval
) -> Iterator[Marking]:
    """`text` is in letters and not yet moved, and `shown` is both moved and in the naming."""
    match = _CHORD.fullmatch(text)
    if harmony == SILENCE or not match:
        yield ChordSymbol(None, text, None, ())
        return
    root, suffix, bass, other = match.groups()
    if _pitch(root).midi % 12 != harmony.root:  # `Bbb9` is B flat with a flat ninth
        root, suffix = root[:-1], root[-1] + suffix
    other = shown[shown.rfind("(") : shown.rfind(")") + 1] if other else ""
    yield ChordSymbol(
        _note(root, naming, move),
        suffix if bass else suffix + other,
        _note(bass, naming, move) if bass else None,
        harmony.intervals,
    )
    if bass and other:
        yield Words(other)


def _pitch(name: str) -> Pitch:
    return Pitch(LETTERS.index(name[0].upper()), sum(_ALTERS[sign] for sign in name[1:]))


def _note(name: str, naming: Naming, move: Interval) -> ChordNote:
    written = _pitch(name)
    step, alter = moved_note(written.step, int(written.alter), move)
    pitch, text = Pitch(step, alter), name_of(step, alter, naming)
    if naming == "german" and text == "Bb":
        return ChordNote(pitch, "B")
    return ChordNote(pitch, _with_signs(text) if naming == "solfege" or text[0] == "H" else None)


def _with_signs(text: str) -> str:
    return _TYPED_SIGN.sub(lambda found: found[1] + "\u266d\u266f"[_ALTERS[found[2]] > 0], text)
