"""The names of notes in chord symbols: letters, Do Re Mi, or German with its H."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Literal, TypeAlias

from abcplay.notation.fields.clefs import Interval
from abcplay.notation.notes import LETTERS, natural_pitch
from abcplay.notation.source.escapes import fold
from abcplay.records import NamedTuple
from abcplay.score.words.chord_symbols import ChordTypes, plain_text, read_chord

Naming: TypeAlias = Literal["letters", "solfege", "german"]

_SYLLABLES = ("do", "re", "mi", "fa", "sol", "la", "si")
_STEPS = {name: step for names in (_SYLLABLES, LETTERS.lower()) for step, name in enumerate(names)}
_STEPS |= {"ut": 0, "h": 6}
_ALTERS = {"#": 1, "\u266f": 1, "+": 1, "i": 1, "b": -1, "\u266d": -1, "-": -1, "e": -1}
_SIGN = "([#b\u266f\u266d\u266e]?)"
# In the order in which they are tried: `Bbb9` is B flat with a flat ninth, and `Esus` is no E flat.
_SPELLINGS = (
    f"(?P<syllable>(?i:d[o\u00f3]|ut|r[e\u00e9]|[fl][a\u00e1]|(?a:mi|sol|si))){_SIGN}",
    "([A-Ha-h])([+-])$",  # only for a bass note
    f"([A-Ha-h]){_SIGN}",
    "([A-Ga-g])(##|bb|\u266f\u266f|\u266d\u266d)",
    "([CDFGAcdfga])(i)ss?",
    "([CDGBcdgb])(e)ss?",
    "(?P<flat>[AEae])()ss?",
)
_WORD = r"(?:^|(?<=[\s(;/)\[{|>])|(?<=\\n)|(?:(?<=[,.~=\u2013-])|(?<=\.[0-9]))(?=[A-G](?!ur)))"
_WORD += r"[^\W\d](?:(?![,~=\u2013-][A-H](?!ur)|[,-](?:\s|$)|\.\.)[^\s(;/)\\\[\]{}|>*?])*"
_BASS_NOTES = r"[(| ]*+(?:[A-Ga-g][#b+]?(?:[()| ]++|$))++"
_LONGEST = 400  # characters
_WORD_ENDINGS = ("o", "h", "ma")  # `Solo`, `Doh` and `Fama` are no chords
_AFTER_A_SMALL_LETTER = r"m(?![ai]$)|[679]|dim|aug|sus|add|-moll"  # so `go` and `a2` stay words


class _Name(NamedTuple):
    start: int
    end: int
    step: int
    alter: int
    is_bass: bool
    is_alone: bool  # with no quality after it


def naming_of(texts: Iterable[str]) -> Naming:
    """A tune's naming, from its distinct quoted texts."""
    cast = [*map(_vote, texts)]
    if {*cast} <= {None, "letters", "B"}:
        return "letters"
    votes = Counter(cast)
    if votes["solfege"]:
        is_solfege = votes["solfege"] + votes["Do"] >= votes["letters"] + votes["B"]
    else:
        is_solfege = bool(votes["Do"]) and not votes["letters"] + votes["B"]
    if is_solfege:
        return "solfege"
    return "german" if votes["german"] or (votes["H"] and not votes["B"]) else "letters"


@lru_cache(maxsize=2048)
def _vote(text: str) -> str | None:
    """A bare `H` may be a rehearsal mark, and `Bm` or `B7` beside it shows that it is."""
    text = plain_text(text[:80]).strip()
    if text[:2] == "Do" and read_chord(text):  # or D diminished
        return "Do"
    if read_chord(text) and "h" not in text.lower():
        return "B" if text.startswith(("Bm", "B7")) and "/" not in text else "letters"
    if text in _STEPS or text.lower() == "sim":
        return None  # a bass note, a syllable to sing, or simile
    if read_chord(in_letters(text, "german")):
        is_german = any(text[name.start] in "Hh" for name in _names(text, "german"))
        return "H" if text == "H" else "german" if is_german else "letters"
    return "solfege" if read_chord(in_letters(text, "solfege")) else None


def in_letters(text: str, naming: Naming) -> str:
    """`Sol7` is `G7`, and `dm` is `Dm`."""
    for name in reversed([*_names(text, naming)]):
        spelled = name_of(name.step, name.alter, "letters")
        is_small = name.is_bass and not name.start
        text = text[: name.start] + (spelled.lower() if is_small else spelled) + text[name.end :]
    return text


def moved_names(
    text: str, naming: Naming, move: Interval, own_types: ChordTypes, signs: tuple[str, str]
) -> Iterator[tuple[int, int, str]]:
    """The span of each root and bass, with its new name. `signs` are the flat and the sharp."""
    root, root_move = None, move
    for name in _names(text, naming, own_types):
        step, alter = moved_note(name.step, name.alter, move)
        if not (name.is_bass and name.is_alone):
            root, root_move = name, Interval(step - name.step, move.semitones)
        elif root and not re.search(r"[\s)]/|/.*/", text[root.end : name.start]):
            step, alter = _moved_bass(name, root_move, 2 if naming == "letters" else 1)
        if (step % 7, alter) == (name.step, name.alter):
            continue
        spelled, old = name_of(step, alter, naming), text[name.start : name.end]
        new = spelled[: len(spelled) - abs(alter)]
        new = new.lower() if old[0].islower() else new.upper() if old[1:2].isupper() else new
        yield name.start, name.end, new + signs[alter > 0] * abs(alter)


def _moved_bass(bass: _Name, root_move: Interval, most_signs: int) -> tuple[int, int]:
    """It keeps its interval from the root, as in C#/E#."""
    step = bass.step + root_move.steps
    alter = natural_pitch(bass.step) + bass.alter + root_move.semitones - natural_pitch(step)
    return (
        moved_note(bass.step, bass.alter, root_move) if abs(alter) > most_signs else (step, alter)
    )


def has_h(text: str) -> bool:
    """Whether it is a chord with an H for its root or its bass."""
    return _vote(text) in ("H", "german")


def has_bare_b(text: str) -> bool:
    """Whether it is a chord that German naming would give a B flat in place of a B."""
    letters, german = (read_chord(in_letters(text, naming)) for naming in ("letters", "german"))
    return letters is not None and letters != german


def name_of(step: int, alter: int, naming: Naming) -> str:
    """German B flat is given as `Bb`, which means the same whether or not the tune has an H."""
    name = _SYLLABLES[step % 7].title() if naming == "solfege" else LETTERS[step % 7]
    is_h = naming == "german" and name == "B" and alter >= 0
    return ("H" if is_h else name) + "b#"[alter > 0] * abs(alter)


def moved_note(step: int, alter: int, move: Interval) -> tuple[int, int]:
    """A moved chord has no double sign, nor a name such as E sharp."""
    pitch, step = natural_pitch(step) + alter + move.semitones, step + move.steps
    if move.steps % 7 or move.semitones % 12:
        while abs(alter := pitch - natural_pitch(step)) > 1:
            step += 1 if alter > 0 else -1
        step += alter * (natural_pitch(step + alter) == pitch)
    return step, pitch - natural_pitch(step)


def _names(text: str, naming: Naming, own_types: ChordTypes = ()) -> Iterator[_Name]:
    for word in re.finditer(_WORD, text[:_LONGEST]):
        if name := _name_in(word, naming, own_types):
            yield name


def _name_in(word: re.Match[str], naming: Naming, own_types: ChordTypes) -> _Name | None:
    """The note that a word starts with. Only the first word may go on in an unknown way."""
    before, after = word.string[: word.start()], word.string[word.end() :]
    is_first, after_slash, has_bass = not before.strip("([{ "), before[-1:] == "/", after[:1] == "/"
    if not is_first and re.match("b[0-9]", word[0]):  # as in `C7(b9)`
        return None
    unknown = None
    for spelling in _SPELLINGS if naming == "solfege" else _SPELLINGS[1:]:
        match = re.match(spelling, word[0])
        if not match or (match[1] in "Hh" and naming != "german"):
            continue
        quality = word[0][match.end() :]
        if "syllable" in match.groupdict() and quality.lower() in _WORD_ENDINGS:
            return None
        is_small = match[1].islower() and "syllable" not in match.groupdict()
        may_be_bass = is_first or re.fullmatch(_BASS_NOTES, word.string)
        is_alone = bool(may_be_bass) and len(word[0]) < 3 and not quality and not has_bass
        is_bass = after_slash or (is_small and is_alone)
        if (match[2] == "+" and not is_bass) or (match[2] == "-" and not after_slash):
            continue
        span = word.start(), word.start() + match.end()
        name = _Name(*span, *_note(match, naming), is_bass, not quality)
        if is_bass:
            is_second_chord = not is_small and read_chord(f"C {quality}")  # as in `D/F#m`
            fits = bool(is_second_chord or not quality) and not (
                is_small and "flat" in match.groupdict()
            )
        else:
            may_be_chord = not is_small or has_bass or re.match(_AFTER_A_SMALL_LETTER, quality)
            fits = bool(may_be_chord and read_chord(f"C {quality}"))
            fits = fits or (not is_small and quality in dict(own_types))
        if fits:
            return name
        is_likely = is_first or re.match("(?:m|maj|dim|aug|sus|add)?[5-9]", quality)
        unknown = unknown or (name if is_likely and not is_small else None)
    return unknown


def _note(match: re.Match[str], naming: Naming) -> tuple[int, int]:
    is_flat = "flat" in match.groupdict() or (naming == "german" and match[0] in ("B", "b"))
    return _STEPS[fold(match[1])], sum(_ALTERS.get(sign, 0) for sign in match[2]) - is_flat
