"""Tunes that are the parts of one piece: a band's, or a melody and its harmony."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import takewhile

from abcplay.errors import AbcplayError
from abcplay.notation import limits
from abcplay.notation.book import Tune
from abcplay.notation.writing.joining import Part, join
from abcplay.score.rewriting import maestro

_AROUND_A_NAME = " -\u2013\u2014:,;()[]"


def are_parts_of_a_band(tunes: Sequence[Tune]) -> bool:
    """Whether they were written to be played at once. No tune is parsed."""
    is_one_file = len(tunes) > 1 and all(tune.book is tunes[0].book for tune in tunes)
    if not is_one_file:
        return False
    text = tunes[0].book.source.text
    top = text[: tunes[0].book.tunes[0].start]
    is_song = "%%song-title" in top or "%%abc-creator Maestro" in top
    return is_song and text.count("%%song-title") <= 1  # not files joined into a playlist


def together(tunes: Sequence[Tune]) -> Tune:
    """One tune that has them as its voices. Its messages point into their own files."""
    limits.check(len(tunes), limits.VOICES, "tunes to play together")
    parts = [part for part in map(_part, tunes) if part.voices]
    if not parts:
        return tunes[0]  # which says for itself that it has no music
    first, tempo = parts[0], ""
    is_band = maestro.is_from_maestro(first.tune)
    if len(parts) == 1 and not is_band:
        return first.tune
    title, names = _title_and_names([part.tune.title for part in parts])
    for index, part in enumerate(parts):
        if maestro.is_from_maestro(part.tune):
            maestro.give_instrument(part)
            told = maestro.told(part.tune, "part-name") or maestro.told(part.tune, "made-for")
            names[index] = told or names[index]
    if is_band:
        title = maestro.told(first.tune, "song-title") or title
        if (field := first.last("Q")) and field.text.isdecimal():
            tempo = f"1/{first.opening.header.meter.denominator}={field.text}"
    _name_voices(parts, names)
    return join(parts, title.replace("%", r"\%"), tempo)


def _part(tune: Tune) -> Part:
    try:
        return Part(tune)
    except limits.LimitError as error:
        raise AbcplayError(f"{tune.book.source.name}: `{tune.title}` has {error}") from error


def _title_and_names(titles: list[str]) -> tuple[str, list[str]]:
    """The words that all the titles start with name the piece, and the rest name the parts."""
    shared = "".join(_shared_start([re.findall(r"[\w']+|.", title) for title in titles]))
    own = [title[len(shared) :] for title in titles]
    title = shared.rstrip(" -\u2013\u2014:,;([")
    if len(titles) == 1 or title.lower() in ("", "the", "a"):
        return titles[0], [name or f"Part {n}" for n, name in enumerate(titles, 1)]
    backwards = [re.findall(r" ?[\[(][^][()]*.|\w+|.", name)[::-1] for name in own]
    ending = "".join(_shared_start(backwards)[::-1])
    if ending[-1:] in "])" and len(ending) > 1:  # such as the arranger's name, or the duration
        own = [name.removesuffix(ending) for name in own]
    names = [name.strip(_AROUND_A_NAME) for name in own]
    names[0] = names[0] or "Melody"
    return title, [
        name[:1].upper() + name[1:] if name[:1].isalpha() else f"Part {name or n}"
        for n, name in enumerate(names, 1)
    ]


def _shared_start(lists: list[list[str]]) -> list[str]:
    alike = takewhile(lambda words: len({*words}) == 1, zip(*lists, strict=False))
    return [words[0] for words in alike]


def _name_voices(parts: list[Part], names: list[str]) -> None:
    """No two alike, so that each can be chosen by its name."""
    for part, name in zip(parts, names, strict=True):
        part.names = [
            voice.name or (name if len(part.voices) == 1 or voice.id.isdecimal() else voice.id)
            for voice in part.voices
        ]
    uses, seen = Counter(name for part in parts for name in part.names), Counter[str]()
    for part in parts:
        for index, name in enumerate(part.names):
            seen[name] += 1
            if uses[name] > 1:
                part.names[index] = f"{name} {seen[name]}"
