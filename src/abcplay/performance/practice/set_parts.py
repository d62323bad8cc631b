"""The parts of a set: which voice of each tune is the alto, the piano or the second fiddle."""

import re
from collections.abc import Iterable
from itertools import chain, compress, count

from abcplay.notation.source.escapes import squeeze
from abcplay.score.choir import CHOIR, parts_of, sung_by
from abcplay.score.score import Score

_NO_NAME = r"(?i)(?:voice|part|staff)?\W*(?:[0-9]*|[a-z]|[a-z]{1,2}[0-9]\w*)"  # as 2, B or S2V1


class SetParts:
    """A voice joins the others of its name. One with no name goes by its position."""

    def __init__(self, scores: list[Score]) -> None:
        tunes = [_names(score) for score in scores if score.voices]
        named = [name for own in tunes if own[1:] for name in own if name]
        choir = sorted(filter(_sung, named), key=lambda name: (CHOIR.index(_sung(name)), name))
        self._has_choir = len({*map(_sung, choir)}) > 1
        self.names: list[str] = []
        self._numbers: dict[str, int] = {}
        for name in [*choir, *named] if self._has_choir else named:
            self._add(name)
        self._named = len(self.names)
        for own in tunes:
            self._places(own)

    def places(self, score: Score, wanted: Iterable[int] = ()) -> list[int]:
        """The part of each of a tune's voices. One may stand in for a wanted part that it lacks."""
        names, wanted = _names(score), [part for part in wanted if 0 <= part < len(self.names)]
        places = self._places(names)
        for part in wanted:
            voice = stand_in(self.names[part], names)
            if voice is not None and part not in places and places[voice] not in wanted:
                places[voice] = part
        return places

    def called(self, name: str) -> int:
        """-1 where no part is."""
        return self._numbers.get(squeeze(name), -1)

    def _places(self, names: list[str]) -> list[int]:
        places = [*map(self.called, names)]
        for voice in [voice for voice, part in enumerate(places) if part < 0]:
            # A tune's top voice is the soprano's, but nothing says that its second is the alto's.
            alike = [voice] * (voice < (1 if self._has_choir else self._named))
            numbered = (self._add(f"Voice {number}") for number in count(voice + 1))
            places[voice] = next(part for part in chain(alike, numbered) if part not in places)
        return places

    def _add(self, name: str) -> int:
        if (part := self._numbers.setdefault(squeeze(name), len(self.names))) == len(self.names):
            self.names.append(name)
        return part


def stand_in(part: str, names: list[str]) -> int | None:
    """Which of a tune's voices someone on a part follows. Second basses sing with the basses,
    and everybody sings a tune that has no parts."""
    is_unison = _sung(part) and not any(map(_sung, names))
    for name in filter(None, (part, _sung(part), "Melody" if is_unison else "")):
        if name in names:
            return names.index(name)
    return 0 if len(names) == 1 else None


def _names(score: Score) -> list[str]:
    """No two are alike, but for the empty ones of voices that have none."""
    names = [part.name for part in parts_of(score)]
    sung = [sung_by(name) for name in names]
    are_initials = len({*chain(*sung)}) > 2 or any(name[1:] for name in compress(names, sung))
    taken, found = set[str](), [""] * len(names)
    for voice in sorted(range(len(names)), key=names.__getitem__):
        if are_initials and len(sung[voice]) == 1:
            name = sung[voice][0]
        elif re.fullmatch(_NO_NAME, name := names[voice]) or not squeeze(name):
            continue
        numbered = chain([name], (f"{name} {number}" for number in count(2)))
        found[voice] = next(each for each in numbered if squeeze(each) not in taken)
        taken.add(squeeze(found[voice]))
    return found


def _sung(name: str) -> str:
    """Bass, for Bass or Bass 2."""
    return word if (word := name.partition(" ")[0]) in CHOIR and sung_by(name) else ""
