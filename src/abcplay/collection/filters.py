"""Choosing tunes by rhythm, key and meter, however either side spells them."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Literal, TypeAlias

from abcplay.errors import AbcplayError
from abcplay.notation.diagnostics import Mistake
from abcplay.notation.fields.keys import C_MAJOR, read_key
from abcplay.notation.fields.meter import read_meter
from abcplay.notation.source.escapes import fold, squeeze
from abcplay.score.words.rhythms import NO_RHYTHM, Rhythm, find_rhythm

if TYPE_CHECKING:
    from abcplay.collection.index import Music

Field: TypeAlias = Literal["rhythm", "key", "meter"]
Filter: TypeAlias = tuple[Field, tuple[str, ...]]  # any of the values will do

_MOST_NAMED, _MOST_COMPARED = 8, 100
_METER_SIGNS = {"C": "4/4", "C|": "2/2"}
_RHYTHM_LIST = re.compile(r"[,;]|(?<![0-9])/| or ")
_MANY, _LARGE_SHARE = 2, 0.1
_METERS = {
    "6/8": ("jig", "single jig"),
    "9/8": ("slip jig",),
    "12/8": ("slide",),
    "3/2": ("triple hornpipe",),
    "3/4": ("waltz", "mazurka", "minuet", "polska", "retreat", "sarabande", "hanter dro", "hambo"),
    "2/4": ("polka", "galop", "quickstep", "halling", "an dro", "engelska"),
    "4/4 2/2": (
        *("reel", "rant", "hornpipe", "clog", "barndance", "schottische", "fling", "strathspey"),
        *("highland", "march", "gavotte", "bourree"),
    ),
}
_MODES = "major minor ionian dorian phrygian lydian mixolydian aeolian locrian"
_SIGNS = {"#": "#", "\u266f": "#", "sharp": "#", "b": "b", "\u266d": "b", "flat": "b"}


def key_name(text: str) -> str:
    """A key that someone typed, as a tune's header gives it: `e dorian` is `EDor`."""
    plain = re.sub(r"[\s-]", "", text.lower())
    if plain in ("hp", "none"):
        return "HP" if plain == "hp" else plain
    match = re.fullmatch(f"([a-g])({'|'.join(_SIGNS)})?(m|[a-z]{{3,}}|)", plain)
    if match and any(mode.startswith(match[3]) for mode in _MODES.split()):
        return read_key(match[1].upper() + _SIGNS.get(match[2], "") + match[3], C_MAJOR)[0].name
    raise AbcplayError(f"`{text}` is not a key; write it like G, Bb, F#m, Edor or 'A mixolydian'")


def meter_name(text: str) -> str:
    plain = "".join(text.split())
    try:
        if (name := read_meter(plain).name).lower() == plain.lower():
            return name
    except (Mistake, AbcplayError):
        pass
    raise AbcplayError(f"`{text}` is not a meter; write it like 6/8, C, 'C|' or none")


def read_filters(wanted: Mapping[str, Iterable[str] | None]) -> tuple[Filter, ...]:
    """From what someone typed for each field."""
    readers: dict[Field, Callable[[str], str]] = {
        "rhythm": str,
        "key": key_name,
        "meter": meter_name,
    }
    filters = ((field, (*map(read, wanted[field] or ()),)) for field, read in readers.items())
    return tuple(each for each in filters if each[1])


def choose_by_filters(
    tunes: list["Music"], filters: Iterable[Filter], complain: Callable[[str], None]
) -> list["Music"]:
    """The tunes that pass every filter. Keys and meters are given by their names."""
    passed = []
    for field, wanted in filters if tunes else ():
        written = Counter(getattr(tune, field) for tune in tunes)
        fitting = {text for text in written if any(_TESTS[field](one, text) for one in wanted)}
        tunes = [tune for tune in tunes if getattr(tune, field) in fitting]
        passed.append(f"the {field} {' or '.join(f'`{one}`' for one in wanted)}")
        if not tunes:
            complain(f"no tune has {' and '.join(passed)}; {_advice(field, written)}")
            break
    return tunes


def hint_for_rhythms(tunes: list["Music"], filters: Iterable[Filter]) -> str:
    """Many books have no `R:` fields. There a meter is the best sign of a rhythm."""
    others = dict(filters)
    rhythms = others.pop("rhythm", ())
    unnamed = [tune for tune in tunes if not tune.rhythm] if rhythms else []
    if len(unnamed) < max(_MANY, _LARGE_SHARE * len(tunes)):
        return ""
    hint = f"{len(unnamed):,} of the {len(tunes):,} tunes have no R: field to name their rhythm"
    meters = [*dict.fromkeys(meter for one in rhythms for meter in _usual_meters(one))]
    if not meters:
        return f"{hint}; `meter=...` may find them"
    meters = [*others.pop("meter", meters)]
    taken = choose_by_filters(unnamed, [*others.items(), ("meter", (*meters,))], lambda _: None)
    flags = " ".join(f'`meter="{meter}"`'.replace("C|", "2/2") for meter in meters)
    return f"{hint}; {flags} in place of `rhythm=...` takes {len(taken):,} of them" if taken else ""


def distinct_values(field: Field, written: Iterable[str]) -> list[str]:
    """The commonest first, and only one of those that would choose the same tunes."""
    counts: Counter[str] = Counter()
    for text, count in Counter(written).items():
        for name in _RHYTHM_LIST.split(text.lower()) if field == "rhythm" else [text]:
            counts[_METER_SIGNS.get(name, name).strip()] += count
    kept: Counter[str] = Counter()
    test = _TESTS[field]
    for name, count in counts.most_common(_MOST_COMPARED):
        if name:
            kept[next((k for k in kept if test(k, name) and test(name, k)), name)] += count
    return [name for name, _ in kept.most_common()]


def _usual_meters(rhythm: str) -> list[str]:
    def kind(text: str) -> Rhythm:
        return find_rhythm(re.sub(r"(?i)\bslow\b", "", text))

    if (wanted := kind(rhythm)) is NO_RHYTHM:
        return []
    found = (m for m, names in _METERS.items() if any(kind(n) is wanted for n in names))
    return [meter for meters in found for meter in meters.split()]


def _advice(field: Field, written: Counter[str]) -> str:
    names = {text.lower(): text[:30] for text, _ in written.most_common() if text}
    if not names:
        return f"none names its {field}"
    return f"try {', '.join(list(names.values())[:_MOST_NAMED])}"


def _is_key(wanted: str, written: str) -> bool:
    return wanted.lower() == written.lower()  # `HP` and `Hp` are both the pipes


def _is_meter(wanted: str, written: str) -> bool:
    """`7/8` takes in `2+2+3/8`, but not the other way round."""
    one, other = read_meter(wanted), read_meter(written)
    groups = other.groups if len(one.groups) > 1 else (other.numerator,)
    return (one.free, one.groups, one.denominator) == (other.free, groups, other.denominator)


def _is_rhythm(wanted: str, written: str) -> bool:
    """A field may name several, as in `reel, hornpipe`."""
    return any(_is_one_rhythm(wanted, name) for name in _RHYTHM_LIST.split(written))


def _is_one_rhythm(wanted: str, written: str) -> bool:
    kind = find_rhythm(wanted)
    words = _words(wanted.lower().replace("double jig", "jig"))
    if kind is NO_RHYTHM:
        is_same = squeeze(wanted).removesuffix("s") == squeeze(written).removesuffix("s")
        return bool(words) and (is_same or _has_words(written, words))
    # `slow` narrows an air. `slip` and `hop` do not narrow a jig, but name another kind.
    narrowing = [w for w in words if find_rhythm(" ".join(x for x in words if x != w)) is kind]
    return find_rhythm(written) is kind and _has_words(written, narrowing)


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", fold(text))


def _has_words(text: str, words: list[str]) -> bool:
    present = {word.removesuffix("s") for word in _words(text)}
    return all(word.removesuffix("s") in present for word in words)


_TESTS: dict[Field, Callable[[str, str], bool]] = {
    "rhythm": _is_rhythm,
    "key": _is_key,
    "meter": _is_meter,
}
