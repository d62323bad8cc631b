"""The General MIDI instruments, by name and number."""

from abcplay.errors import AbcplayError
from abcplay.notation.fields.programs import GENERAL_MIDI
from abcplay.notation.source.escapes import squeeze

PIANO, GUITAR, BASS, BAGPIPE = 0, 24, 32, 109
PIZZICATO, BOWED = 45, frozenset({*range(40, 45), *range(48, 52), 110})

COMMON_NAMES = {
    "piano": 0, "electric piano": 4, "clavi": 7, "hammered dulcimer": 15, "organ": 19,
    "harmonium": 20, "melodeon": 21, "box": 21, "mouth organ": 22, "concertina": 23,
    "guitar": 24, "nylon guitar": 24, "lute": 24, "ukulele": 24, "steel guitar": 25,
    "mandolin": 25, "bouzouki": 25, "electric guitar": 27, "bass": 32, "double bass": 43,
    "harp": 46, "strings": 48, "choir": 52, "voice": 53, "horn": 60, "brass": 61,
    "sax": 65, "saxophone": 65, "cor anglais": 69, "fife": 72, "tin whistle": 74,
    "penny whistle": 74, "pipes": 109, "bagpipes": 109, "uilleann pipes": 109,
}  # fmt: skip


def find_program(name: str | int) -> int:
    """Numbers count from 0, as in `%%MIDI program`."""
    text = str(name).strip()
    if text.removeprefix("-").isdecimal():
        if len(text) > 3 or not 0 <= int(text) <= 127:
            raise AbcplayError(f"there is no instrument {text}; the numbers run from 0 to 127")
        return int(text)
    programs = {known: program for program, known in enumerate(GENERAL_MIDI)} | COMMON_NAMES
    for known, program in programs.items():
        if squeeze(known) == squeeze(text):
            return program
    from difflib import get_close_matches

    containing = [known for known in programs if text and text.lower() in known]
    nearest = dict.fromkeys(get_close_matches(text.lower(), programs, 3, 0.6) + containing)
    advice = ", ".join(list(nearest)[:5] or ["piano", "fiddle", "flute", "accordion"])
    raise AbcplayError(f"there is no instrument `{text}`; try {advice}, or a number from 0 to 127")
