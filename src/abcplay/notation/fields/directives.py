"""`I:` fields and `%%` lines. What is neither played nor known as typesetting gets a note."""

import re
from fractions import Fraction
from functools import lru_cache
from typing import Literal, TypeAlias, get_args

from abcplay.notation import limits
from abcplay.notation.diagnostics import Mistake
from abcplay.notation.fields.clefs import Clef, read_clef, split_properties
from abcplay.records import NamedTuple

DirectiveName: TypeAlias = Literal["MIDI", "percmap", "propagate-accidentals", "deco", "score"]

_KEPT: dict[str, DirectiveName] = {name: name for name in get_args(DirectiveName)}
_KEPT["staves"] = "score"
_LIKE_PROPERTIES = ("octave", "sound", "shift", "instrument", "clef")
_READ_BY_LEXER = ("linebreak", "continueall", "abc-include")

# What only changes the page, from the standard and the manuals of the typesetters.
_TYPESETTING_STARTS = (
    *("abc-", "abc2ps", "page", "title", "info", "write", "setfont", "staff", "stem", "measure"),
    *("bar", "beam", "break", "text", "part", "line", "stretch", "slur", "tuplet", "graces"),
    *("gracew", "hyphen", "notespac", "noteedit", "notename", "flat", "straight", "begin", "end"),
    *("ps", "pdf", "print", "hide", "show", "vocal", "expr", "word", "gstem", "custos", "grid"),
    *("diagram", "strtab", "tab"),
)
_TYPESETTING_ENDS = (
    *("font", "space", "margin", "width", "height", "sep", "box", "fac", "scale", "color", "skip"),
)
_TYPESETTING_NAMES = frozenset(
    """alignbars aligncomposer ambitus annotation autoclef cancelkey center centre checkbars
    chordnames combinevoices contbarnb dateformat dblrepbar decoerr decoration dynalign
    dynamic encoding eps fit2box footer format freegchord glyph header historyfont indent
    jazzchords jianpu keywarn landscape maxshrink micronewps multicol musiconly newpage oneperpage
    ornament ottava pango papersize pos postscript quiet rbdbstop rbmax rbmin repbra repeat
    setbarnb setdefl shiftunison singleline splittune squarebreve tex tieheight timewarn
    bstemdown comball fullsvg equalbars germanalphabet maxstaves keepremark
    nobarcheck nowrap nolyrics nochords noslurs nostems gchordabove gchordbelow
    trimsvg voicecombine volume withxrefs""".split()  # noqa: SIM905
)
# What Maestro notes about a song, and about how it was exported.
_MAESTRO_REMARKS = (
    r"song-.*|organic.*|export-timestamp|swing-rhythm|mix-timings|reduced-file-size|user-pan"
    r"|skip-silence-at-start|delete-minimal-notes|made-for"
)


class Directive(NamedTuple):
    """A `%%` line or `I:` field that a later stage has a use for."""

    name: DirectiveName
    text: str
    unit: Fraction  # the unit note length there, which some directives count in


def read_directives(text: str, unit: Fraction) -> list[Directive | Clef]:
    """An `I:` field may hold several, as in `I:MIDI=program 73 MIDI=chordprog 24`."""
    name, rest = _split(text)
    if name == "midi":
        commands = re.split(r"(?i)(?:^MIDI\b\s*=?|\bMIDI\s*=)", text)[1:]
        return [Directive("MIDI", command.strip(), unit) for command in commands]
    if name in _KEPT:
        return [Directive(_KEPT[name], rest, unit)]
    if name in _LIKE_PROPERTIES:
        clef, unplayed = read_clef([], split_properties(f"{name}={rest}")[1])
        if unplayed:
            raise unplayed
        return [clef]
    if is_by_maestro(text):
        return [Directive("propagate-accidentals", "octave", unit)]
    if not has_no_effect(text):
        raise Mistake("unplayed-directive", f"abcplay does not play `{text}`", "ignored")
    return []


def is_by_maestro(text: str) -> bool:
    """Maestro writes for the players in The Lord of the Rings Online."""
    return text.startswith("abc-creator") and _split(text)[1].lower().startswith("maestro")


def read_times(text: str) -> int | None:
    """The value of `%%abcplay:times`, if it is a good one."""
    times = int(text) if re.fullmatch("[0-9]{1,4}", text) else 0
    return times if 1 <= times <= limits.TIMES else None


def read_grouping(text: str) -> tuple[str, bool] | None:
    """What follows `score` or `staves`, and whether it is the second."""
    name, rest = _split(text)
    return (rest, name == "staves") if _KEPT.get(name) == "score" else None


def is_known(text: str) -> bool:
    """Whether abcplay acts on a directive."""
    name, _ = _split(text)
    return name == "midi" or name in _KEPT or name in _LIKE_PROPERTIES or name in _READ_BY_LEXER


@lru_cache(maxsize=256)
def has_no_effect(text: str) -> bool:
    """Whether a directive is typesetting, another program's own (`app:name`), or a remark."""
    name, rest = _split(text)
    if is_known(text) or name == "microscale" or is_by_maestro(text):
        return False
    is_sentence = text[:1].isupper() and text[1:2].islower() and len(rest.split()) > 2
    is_name = re.fullmatch(r"[a-z][\w-]*", name)
    return (
        not is_name
        or is_sentence
        or name in _TYPESETTING_NAMES
        or name.startswith(_TYPESETTING_STARTS)
        or (name.endswith(_TYPESETTING_ENDS) and not name.startswith("sound"))
        or bool(re.fullmatch(_MAESTRO_REMARKS, name))
    )


@lru_cache(maxsize=256)
def _split(text: str) -> tuple[str, str]:
    name = re.split(r"[\s=]", text, maxsplit=1)[0]
    return name.lower(), text[len(name) :].strip().removeprefix("=").strip()
