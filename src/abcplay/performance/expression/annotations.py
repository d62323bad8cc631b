"""What quoted text means. Text that is not played, and is not plainly a remark, gets a note."""

import re
import unicodedata
from functools import lru_cache
from typing import Literal, NamedTuple

from abcplay.notation.fields.tempo import METRONOME_MARK
from abcplay.notation.source.escapes import fold, unescape
from abcplay.performance.backing.chord_symbols import SILENCE, read_bass_note, read_chord
from abcplay.performance.expression.rhythms import NO_RHYTHM, find_rhythm
from abcplay.performance.expression.tempo_words import TEMPO_WORDS, read_tempo_words
from abcplay.performance.form.signs import read_sign
from abcplay.performance.midi.instruments import COMMON_NAMES, GENERAL_MIDI

_PLACEMENT = r"^(?:[_^<>]|@(?:-?[0-9.]+,-?[0-9.]+)?)"
_AS_DECORATIONS = (
    r"tr|trill|p{2,4}|f{2,4}|m[pf]|s?fp|sfz?|cresc(?:endo)?|decresc(?:endo)?|dim(?:inuendo)?|ped"
)
_LIKE_A_CHORD = (
    r"(?:[A-H]|[a-h](?![,']))[#b]?(?:$|[^A-Za-z ]|m?\b(?! [a-z]{2})"
    r"|[a-z]*[0-9#/]|[A-Z]| or [A-G])"
    r"|(?:Re|Mi|Fa|Sol|La|Si|Es|As)[#b]?m?[0-9]?$|N\.C\."
)
# Words that tell a player to do something.
_INSTRUCTION = (
    r"repe?a?t(?:s|ed)?|rep|twice|thrice|once|again|bis|[0-9] ?x|x ?[0-9]|[0-9]+ times|three times"
    r"|(?:[0-9]\w*|first|second|third|last|every|each) (?:time|verse only|x)"
    r"|(?:to|al) (?:refrain|chorus)|d ?[cs]|da? ?capo|segno|coda|fine?|end|omit|skip|tacet"
    r"|vamp|simile|sim|segue|attacca"
    r"|rit|ritard\w*|riten\w*|rall?|rallent\w*|accel\w*|tempo|rubato|ad lib\w*|freely"
    r"|slower|faster|mosso|pause|hold|fermata|swing|swung|straight|dotted|cres\w*"
    r"|decresc\w*|dimin\w*|forte|pia|pianissimo"
    r"|loud\w*|soft\w*|quiet\w*|pizz\w*|arco|sord\w*|muted?|stacc\w*|legato|trem\w*|gliss\w*|bend|vibrato"
    r"|shake|roll|mord[ae]nt|turn|drones?|capo|8v[ab]?|15m[ab]|loco|octave|8ve|transpos\w*|spoken"
    r"|back to|from the (?:top|beginning|start|sign)|go to|^to [a-z]$|play|silent|broad\w*"
    r"|(?:half|double) time|^g p$|^(?:q|mm|m m|bpm) [0-9]+|(?:drums?|bass|band|chords) (?:in|out)"
    rf"|{'|'.join(TEMPO_WORDS)}"
)
# Words that make a remark: a name for a section or a singer, an editor's word, or plain prose.
_REMARK = (
    r"chor\w*|cho|ch|refrain|verses?|intro\w*|outro|bridge|interlude|trio|part|section|strain|theme|tag"
    r"|solo\w*|tutti|unison|all|both|duet|choir|men|women|voices?|singer|melody|harmony|descant|tune"
    r"|soprano|alto|tenor|bass|treble|major|minor|minore|maggiore|piano"
    r"|organ|flute|fiddle|violin|guitar"
    r"|editor\w*|ed|sic|nb|n b|var\w*|alt\w*|ossia|orig\w*"
    r"|ms|mss|manuscript|source|book|page|bars?|notes?"
    r"|sig|key|clef|staff|slur|tie|beam|stems?|bow|finger\w*|pos\w*|string|fret|words|sung|written|added"
    r"|missing|illegible|uncertain|compare|see|cf|etc|version|setting|ending|breath\w*"
    r"|optional|incomplete|sharp\w*|flat\w*|time|above|below|left|right|together|preferable"
    r"|amen|kyrie|sop|ten|bar|urlar|doubling|fig\w*|lad(?:y|ies)|gents?|hands|chain|push|pull|copyright"
    r"|the|a|an|and|or|of|in|on|at|as|by|from|for|with|to|is|was|are|this|that|not|no|he|she|it|here|also"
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


def is_instruction(text: str) -> bool:
    return bool(re.search(rf"\b(?:{_INSTRUCTION})\b", _words(text)))


def is_remark(text: str) -> bool:
    words = _words(text)
    if (
        is_instruction(text)
        or re.search(r"^[1-4]\.$|[\u2669\u266a]", text)
        or text.strip(" .") in ("p", "f", "P", "F", "For", "Piano", ":S:")
    ):
        return False
    has_no_word = not re.search("[a-z]{3}", words)
    return (
        has_no_word
        or bool(re.search(rf"\b(?:{_REMARK})\b", words))
        or find_rhythm(text) is not NO_RHYTHM
        or _names_instrument(words)
    )


def _names_instrument(words: str) -> bool:
    names = " ".join([*GENERAL_MIDI, *COMMON_NAMES, "snare"]).split()
    return any(word in names or word.removesuffix("s") in names for word in words.split())


def _words(text: str) -> str:
    return " ".join(re.findall("[a-z0-9]+", fold(text[:200])))
