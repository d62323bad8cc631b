"""What quoted text means. Text that is not played, and is not plainly a remark, gets a note."""

import re
import unicodedata
from functools import lru_cache
from typing import Literal, NamedTuple

from abcplay.notation.fields.tempo import METRONOME_MARK
from abcplay.notation.source.escapes import unescape
from abcplay.score.words.chord_symbols import SILENCE, read_bass_note, read_chord
from abcplay.score.words.signs import read_sign
from abcplay.score.words.tempo_words import read_tempo_words
from abcplay.score.words.vocabulary import is_remark

_PLACEMENT = r"^(?:[_^<>]|@(?:-?[0-9.]+,-?[0-9.]+)?)"
_AS_DECORATIONS = (
    r"tr|trill|p{2,4}|f{2,4}|m[pf]|s?fp|sfz?|cresc(?:endo)?|decresc(?:endo)?|dim(?:inuendo)?|ped"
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
    text: str  # without its placement


@lru_cache(maxsize=2048)
def read_annotation(written: str) -> Annotation:
    if read_sign(written):
        return Annotation("sign", written)
    written = unescape(written) if "\\" in written or "&" in written else written
    if read_chord(written) or read_bass_note(written) is not None:
        return Annotation("chord", written)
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
    if read_chord(bare) and bare != "F":  # an alternative, or one that is only to be printed
        return Annotation("remark", text)
    if not is_placed and re.match(_LIKE_A_CHORD, text):
        return Annotation("bad chord", text)
    return Annotation("remark" if is_remark(text) else "unplayed", text)
