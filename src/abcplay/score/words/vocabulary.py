"""Telling an instruction from a remark by its words. Unknown words are no remark."""

import re
from functools import cache

from abcplay.notation.fields.programs import GENERAL_MIDI
from abcplay.notation.source.escapes import fold
from abcplay.score.words.instruments import COMMON_NAMES
from abcplay.score.words.rhythms import NO_RHYTHM, find_rhythm
from abcplay.score.words.tempo_words import TEMPO_WORDS

# These tell a player about form, time, loudness, touch or pitch. A `*` is any ending.
_INSTRUCTIONS = """
    repeat repeats repeated rept rep twice thrice once again bis dc ds dacapo capo segno coda
    fin fine end omit skip tacet silent play vamp simile sim segue attacca rit ritard* riten* ral
    rall rallent* accel* tempo rubato freely slower faster mosso broad* pause hold fermata swing
    swung straight dotted cres* decresc* dimin* forte pia pianissimo loud* soft* quiet* pizz* arco
    sord* mute muted stacc* legato trem* gliss* bend vibrato shake roll mordent mordant turn drone
    drones spoken 8v 8va 8vb 8ve 15ma 15mb loco octave transpos*
"""
_INSTRUCTION_PHRASES = (
    r"[0-9] ?x|x ?[0-9]|(?:[0-9]+|three) times",
    r"(?:[0-9]\w*|first|second|third|last|every|each) (?:time|verse only|x)",
    r"d [cs]|(?:to|al) (?:refrain|chorus)|back to|go to|^to [a-z]$",
    r"from the (?:top|beginning|start|sign)",
    r"ad lib\w*|(?:half|double) time|^g p$|^(?:q|mm|m m|bpm) [0-9]+",
    r"(?:drums?|bass|band|chords) (?:in|out)",
)
# A bare ending's number, a note sign, and the old manuscripts' piano, forte and segno.
_SIGNS = r"^[1-4]\.$|[\u2669\u266a]|^(?:[pfPF]|For|Piano|:S:)[ .]*$"
# Names of sections, of singers and of what is on the page; an editor's words; plain prose.
_REMARKS = """
    chor* cho ch refrain verse verses intro* outro bridge interlude trio part section strain theme
    tag amen kyrie urlar doubling ending version setting fig* lady ladies gent gents hands chain
    solo* tutti unison all both duet choir men women voice voices singer melody harmony descant
    tune sop soprano alto ten tenor treble snare together bar bars note notes sig key clef staff
    slur tie beam stem stems bow finger* pos* fret push pull breath* words sharp* flat* major
    minor minore maggiore time above below left right editor* ed sic nb var* alt* ossia orig* ms
    mss manuscript source book page copyright sung written added missing illegible uncertain
    unisons octaves seconds third* fourth* fifth* sixth* seventh* ninth* tenth* interval* scale
    scales triad* incomplete optional preferable compare see cf etc the a an and or of in on at as
    by from for with to is was are this that not no he she it here also
"""


def is_instruction(text: str) -> bool:
    words = _words(text)
    return (
        _has_any(words, _INSTRUCTIONS)
        or any(word in TEMPO_WORDS for word in words)
        or bool(re.search(rf"\b(?:{'|'.join(_INSTRUCTION_PHRASES)})\b", " ".join(words)))
    )


def is_remark(text: str) -> bool:
    if is_instruction(text) or re.search(_SIGNS, text):
        return False
    if not re.search("[a-z]{3}", fold(text)) or find_rhythm(text) is not NO_RHYTHM:
        return True
    words = _words(text)
    return _has_any(words, _REMARKS) or _has_any(words, _instruments())


@cache
def _instruments() -> str:
    names = re.findall("[a-z]{3,}", " ".join([*GENERAL_MIDI, *COMMON_NAMES]))
    return " ".join(f"{name} {name}s" for name in names)


def _has_any(words: list[str], vocabulary: str) -> bool:
    whole, stems = _read(vocabulary)
    return any(word in whole or word.startswith(stems) for word in words)


@cache
def _read(vocabulary: str) -> tuple[set[str], tuple[str, ...]]:
    """Its words and its stems. One pattern for them all would be slow to compile."""
    entries = vocabulary.split()
    return set(entries), tuple(entry[:-1] for entry in entries if entry.endswith("*"))


def _words(text: str) -> list[str]:
    return re.findall("[a-z0-9]+", fold(text[:200]))
