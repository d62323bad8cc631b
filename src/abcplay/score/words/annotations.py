"""What quoted text means. Text that is not played, and is not plainly a remark, gets a note."""

import re
import unicodedata
from functools import lru_cache
from typing import Literal, NamedTuple

from abcplay.notation.fields.clefs import Interval
from abcplay.notation.fields.tempo import METRONOME_MARK
from abcplay.notation.source.escapes import unescape
from abcplay.score.words.chord_names import Naming, in_letters, transposed_names
from abcplay.score.words.chord_symbols import SILENCE, ChordTypes, read_bass_note, read_chord
from abcplay.score.words.signs import read_sign
from abcplay.score.words.tempo_words import read_tempo_words
from abcplay.score.words.vocabulary import is_remark

_PLACEMENT = r"^(?:[_^<>]|@(?:-?[0-9.]+,-?[0-9.]+)?)"
_AS_DECORATIONS = (
    r"tr|trill|p{2,4}|f{2,4}|m[pf]|s?fp|sfz?|cresc(?:endo)?|decresc(?:endo)?|dim(?:inuendo)?|ped"
    r"|pizz(?:icato)?|(?:co[nl] )?arco"
)
_LIKE_A_CHORD = (
    r"(?:[A-H]|[a-h](?![,']))[#b]?(?:$|[^A-Za-z ]|m?\b(?! [a-z]{2})"
    r"|[a-z]*[0-9#/]|[A-Z]| or [A-G])"
    r"|(?:Re|Mi|Fa|Sol|La|Si|Es|As)[#b]?m?[0-9]?$|N\.C\."
)


class Annotation(NamedTuple):
    kind: Literal[
        "chord", "sign", "tempo", "metronome", "decoration", "remark", "bad chord", "unplayed"
    ]
    text: str  # without its placement, and in letters if it is a chord
    rest: str = ""  # a jump or a tempo that shares a chord's quotes


@lru_cache(maxsize=2048)
def read_annotation(written: str, naming: Naming = "letters") -> Annotation:
    if read_sign(written):
        return Annotation("sign", written)
    written = unescape(written) if "\\" in written or "&" in written else written
    if shared := _split_chord(written, naming):
        return Annotation("chord", in_letters(shared[0], naming), shared[1])
    if chord := _as_chord(written, naming):
        return Annotation("chord", chord)
    text = re.sub(_PLACEMENT, "", written[:200]).strip()
    bare = text.strip("()[] .")
    is_placed = written[:1] in "^_<>@"
    if read_chord(text) == SILENCE:
        return Annotation("chord", text)
    if re.search(METRONOME_MARK, unicodedata.normalize("NFD", text)):
        return Annotation("metronome", text)
    if read_tempo_words(text):
        return Annotation("tempo", text)
    if re.fullmatch(_AS_DECORATIONS, bare.lower() if bare[1:].islower() else bare):
        return Annotation("decoration", bare.lower())
    if written in ("_p", "_f"):  # above the staff, they may be a finger or a note
        return Annotation("decoration", text)
    if read_chord(in_letters(bare, naming)) and bare != "F":
        return Annotation("remark", text)  # an alternative, or one that is only to be printed
    if not is_placed and re.match(_LIKE_A_CHORD, text):
        return Annotation("bad chord", text)
    return Annotation("remark" if is_remark(text) else "unplayed", text)


@lru_cache(maxsize=2048)
def chord_in(written: str) -> str:
    """The part of a quoted text that may be a chord, in whichever naming."""
    found = _split_chord(written, "solfege") or _split_chord(written, "german")
    return found[0] if found else written


def transposed_text(
    written: str, naming: Naming, move: Interval, own_types: ChordTypes = ()
) -> str:
    """A quoted text, with the names of its notes moved if it is about a chord."""
    kind, _, _ = read_annotation(written, naming)
    text = unescape(written) if '\\"' not in written else written
    bare = re.sub(_PLACEMENT, "", text)
    chord = shared[0] if (shared := _split_chord(text, naming)) else bare
    letters = in_letters(chord.strip(), naming)
    if kind != "chord" and own_types and read_chord(text, own_types):
        is_chord = True
    elif kind == "bad chord":
        is_chord = bool(re.match(r"[A-G][#b]?(?:$|[^A-Za-z.]|m|dim|aug|sus|add)", letters))
    elif kind == "remark":  # with a placement, a bare letter is likelier a label
        is_chord = len(letters) > 1 and bool(read_chord(letters.strip("()")))
    else:
        is_chord = kind == "chord" and read_chord(letters) != SILENCE
    moved = transposed_names(chord, naming, move) if is_chord else chord
    start = 0 if text.startswith(chord) else len(text) - len(chord)
    return text[:start] + moved + text[start + len(chord) :] if moved != chord else written


def _split_chord(text: str, naming: Naming) -> tuple[str, str] | None:
    """A chord, and the jump or tempo that stands after it or before it: `G7 D.C. al Fine`."""
    breaks = list(re.finditer(r"(?:[ ;,]|\\n)+", text[:80]))
    if not breaks or read_tempo_words(text):
        return None
    for gap in breaks:
        ends = text[: gap.start()], text[gap.end() :]
        for chord, rest in ends, ends[::-1]:
            is_instruction = read_sign(rest) or (chord is ends[0] and read_tempo_words(rest))
            if is_instruction and read_chord(in_letters(chord, naming)):
                return chord, rest
    return None


def _as_chord(text: str, naming: Naming) -> str | None:
    if naming != "letters" or not (read_chord(text) or read_bass_note(text) is not None):
        text = in_letters(text, naming)
    return text if read_chord(text) or read_bass_note(text) is not None else None
