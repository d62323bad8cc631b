"""The names of decorations. One that is in no table here or beside this file gets a note."""

import re
from functools import lru_cache

# The quick notes before the main one: 1 is the scale note above, -1 the one below, 0 itself.
SHAPES = {
    "uppermordent": (0, 1),
    "lowermordent": (0, -1),
    "turn": (1, 0, -1),
    "invertedturn": (-1, 0, 1),
    "slide": (-1,),
}
# How many times a tremolo halves its note.
TREMOLOS = {"/" * count: count for count in range(1, 5)}
TREMOLOS_BETWEEN_NOTES = {f"trem{count}": "/" * count for count in range(1, 5)}
# The share of its length for which a marked note sounds.
LENGTHS = {"staccato": 0.5, "wedge": 0.3, "breath": 0.7, "tenuto": 1.0}
# What a mark adds to the velocity.
ACCENTS = {"accent": 20, "sfz": 30, "sf": 26, "marcato": 26, "tenuto": 5, "wedge": 8}
LEVELS = {
    "pppp": 22, "ppp": 32, "pp": 45, "p": 58, "mp": 72,
    "mf": 86, "f": 98, "ff": 108, "fff": 116, "ffff": 124,
}  # fmt: skip
PEDALS = {"ped": True, "ped-up": False}
PLUCKING = {"pizz": True, "pizzicato": True, "arco": False, "con arco": False, "col arco": False}

ORNAMENTS = frozenset({*SHAPES, "trill", "roll"})
ON_A_NOTE = ORNAMENTS | {
    *TREMOLOS,
    *TREMOLOS_BETWEEN_NOTES,
    *LENGTHS,
    *ACCENTS,
    "arpeggio",
    "fermata",
}

_OTHER_NAMES = {
    "pralltriller": "uppermordent", "mordent": "lowermordent", "turnx": "invertedturn",
    "invertedturnx": "turn", "tr": "trill", "tr(": "trill(", "tr)": "trill)", "irishroll": "roll",
    "invertedfermata": "fermata", "ferm": "fermata", "staccatissimo": "wedge", "dot": "staccato",
    ">": "accent", "emphasis": "accent", "^": "marcato", "fz": "sf", "rfz": "sf", "sffz": "sfz",
    "ped(": "ped", "ped)": "ped-up", "pedal": "ped", "pedal-up": "ped-up",
    **dict.fromkeys(("cresc", "crescendo", "cresc("), "<("), "cresc)": "<)",
    **dict.fromkeys(("dim", "dimin", "diminuendo", "decresc", "decrescendo", "dim("), ">("),
    "dim)": ">)",
}  # fmt: skip
# Fingerings, bowings and what only changes the page.
# The notes under an ottava are written as they sound.
_WITHOUT_SOUND = (
    r"\(?[0-9](?:-?[0-9])?\)?|g?mark|color=.*|upbow|downbow|open|thumb"
    r"|(?:short|medium|long)phrase|courtesy|editorial|invisible"
    r"|beamon|beambr[12]|xstem|stemless|rbstop|rbend|head-.*|style=.*|class=.*|nil|none"
    r"|(?:8v[ab]|15m[ab])[()]"
)


@lru_cache(maxsize=256)
def usual_name(name: str) -> str:
    """`(p)` is an editor's `p`, and is played too."""
    bare = name[1:-1] if name[:1] + name[-1:] == "()" and name[1:-1] in LEVELS else name
    return _OTHER_NAMES.get(bare.removesuffix("."), bare)


def has_no_sound(name: str, is_drawn: bool) -> bool:
    """One that the file draws for itself with `%%deco` is a picture, unless its name says more."""
    from abcplay.score.words.vocabulary import is_instruction

    return bool(re.fullmatch(_WITHOUT_SOUND, name)) or (is_drawn and not is_instruction(name))
