"""What quoted text means. Text that is not played, and is not plainly a remark, gets a note."""

import re
import unicodedata
from functools import lru_cache
from typing import Literal

from abcplay.notation.fields.clefs import Interval
from abcplay.notation.fields.tempo import METRONOME_MARK
from abcplay.records import NamedTuple
from abcplay.score.words.chord_names import Naming, in_letters, moved_names
from abcplay.score.words.chord_symbols import (
    SILENCE,
    ChordTypes,
    plain_text,
    read_bass_note,
    read_chord,
)
from abcplay.score.words.signs import read_sign
from abcplay.score.words.tempo_words import read_tempo_words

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
_BETWEEN_CHORDS = (
    r"[\s()\[\]{}|;,<>@*?~=\u2013]|\\n|-(?=[A-H](?!ur))|\.[.0-9]+|\b(?:or|to|then|N\.?C)\b\.?"
)
# One character of a text as it is typed, or a change of font.
_PIECE = (
    r"\\(?:u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|20[123]|[#b=\\]|['`][a-z])|&#?\w{1,10};|\$[0-4]|(?s:.)"
)
_SIGN_STYLES = (("\u266d", "\u266f"), ("\\b", "\\#"), ("\\u266d", "\\u266f"), ("&flat;", "&sharp;"))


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
    written = (
        plain_text(written) if "\\" in written or "&" in written or "$" in written else written
    )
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
    if not is_placed and holds_only_chords(text, naming):
        is_alternative = re.fullmatch(r"[(\[].*[)\]]|/.*", text)
        return Annotation("remark" if is_alternative else "bad chord", text)
    from abcplay.score.words.vocabulary import is_remark

    return Annotation("remark" if is_remark(text) else "unplayed", text)


@lru_cache(maxsize=2048)
def chord_in(written: str) -> str:
    """The part of a quoted text that may be a chord, in whichever naming."""
    found = _split_chord(written, "solfege") or _split_chord(written, "german")
    return found[0] if found else written


def transposed_text(
    written: str, naming: Naming, move: Interval, own_types: ChordTypes = ()
) -> str:
    """A quoted text, with every chord in it moved if it is a chord symbol. All else is kept."""
    if written[:1] in "^_<>@":
        return written
    pieces = re.findall(_PIECE, written)
    plain = [plain_text(piece) for piece in pieces]
    text = "".join(plain)
    chords = shared[0] if (shared := _split_chord(text, naming)) else text
    if not _is_chord_symbol(written, chords, naming, own_types):
        return written
    first = 0 if text.startswith(chords) else len(text) - len(chords)
    owners = [index for index, piece in enumerate(plain) for _ in piece]
    signs = next((pair for pair in _SIGN_STYLES if any(s in written for s in pair)), ("b", "#"))
    for start, end, name in moved_names(chords, naming, move, own_types, signs):
        for index in owners[first + start : first + end]:
            pieces[index], name = name, ""
    return "".join(pieces)


def _is_chord_symbol(written: str, chords: str, naming: Naming, own_types: ChordTypes) -> bool:
    kind = read_annotation(written, naming).kind
    letters = in_letters(chords.strip(), naming)
    if kind == "chord":
        return read_chord(letters) != SILENCE
    if kind == "bad chord" and re.match(r"[A-G][#b]?(?:$|[^A-Za-z.]|m|dim|aug|sus|add)", letters):
        return True
    return kind != "sign" and holds_only_chords(chords, naming, own_types)


def holds_only_chords(text: str, naming: Naming, own_types: ChordTypes = ()) -> bool:
    """However they are bracketed or joined."""
    words = [word for word in re.split(_BETWEEN_CHORDS, text[:400]) if word.strip("-/")]
    chords = [word for word in words if _as_chord(word, naming) or read_chord(word, own_types)]
    return bool(chords) and all(
        word in chords or (word[0] not in "ABCDEFG" and read_chord(f"C({word})"))
        for word in words  # as the `b9` of `C7(b9)`
    )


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
