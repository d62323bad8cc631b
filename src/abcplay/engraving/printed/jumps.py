"""Segno, coda, D.C., D.S. and Fine, where they take effect and in words that say what is played."""

import re
from collections.abc import Iterator

from abcplay.engraving.printed.model import Direction, Jump, Words
from abcplay.score.form.jumps import PlacedSign
from abcplay.score.measures import Sign
from abcplay.score.score import Score
from abcplay.score.words.signs import JUMPS, Goal, SignKind

_IN_FULL = {"D.C.": "Da Capo", "D.S.": "Dal Segno"}
_GOALS: dict[SignKind, Goal] = {"fine": "fine", "to coda": "coda"}
_REMARK = re.compile(r"(?i)\b(?:il|e poi|senza|con|with|without|no)\b[^)]*")


def jump_directions(score: Score) -> list[Direction]:
    """They hold for all voices, and are drawn once."""
    played = [sign for voice in score.voices for sign in voice.signs]
    signs = _once(played or _unplayed(score))
    return [each for sign in signs for each in _directions(sign, signs, bool(played))]


def _unplayed(score: Score) -> list[PlacedSign]:
    """Tunes that are run together are played straight through, but their signs are drawn."""
    signs = []
    for bar in (bar for voice in score.voices for bar in voice.bars):
        for offset, sign in bar.events:
            if isinstance(sign, Sign) and sign.kind != "fermata":
                tick = bar.written + offset + sign.length * (sign.kind not in ("segno", "coda"))
                signs.append(PlacedSign(tick, sign.kind, sign.goal, sign.mark, bar.written))
    return signs


def _once(signs: list[PlacedSign]) -> list[PlacedSign]:
    """In order. A coda sign before the jump is the place to leave from."""
    last_coda = max((sign.tick for sign in signs if sign.kind == "coda"), default=0)
    jump = max((s.tick for s in signs if s.kind in JUMPS and s.tick <= last_coda), default=0)
    by_place: dict[tuple[int, str], PlacedSign] = {}
    for sign in signs:
        kind = "to coda" if sign.kind == "coda" and sign.tick < jump else sign.kind
        by_place.setdefault((sign.tick, kind), sign._replace(kind=kind))
    return sorted(by_place.values(), key=lambda sign: sign.tick)


def _directions(sign: PlacedSign, signs: list[PlacedSign], is_played: bool) -> Iterator[Direction]:
    tick, kind, text = sign.tick, sign.kind, sign.mark.text
    others = signs if is_played else []
    if kind in ("segno", "coda"):
        # One that nothing jumps to stays at the end of a bar, if it is typed there.
        is_target = any((tick < s.tick) == (kind == "segno") for s in others if s.kind in JUMPS)
        is_word = sign.mark.kind == "text" and "Coda" in text.title()
        jump = Jump(kind, "Coda" if is_word else "")
        yield Direction(tick, jump, trailing=tick > sign.bar and not is_target)
        return
    earlier = [other.kind for other in others if other.tick < tick]
    words = _words(sign, earlier)
    if is_played and (kind != "D.S." or "segno" in earlier):
        yield Direction(tick, Jump(kind, words), trailing=True)
    else:  # the space keeps MuseScore from taking a jump that abcplay does not
        yield Direction(tick, Words(f"{words}\u00a0", "italic"), trailing=True)
    if remark := _REMARK.search(text):
        yield Direction(tick, Words(remark[0], "italic"), trailing=True)


def _words(sign: PlacedSign, earlier: list[SignKind]) -> str:
    """MuseScore goes by the words alone: after a bare `D.C.` it would play on past the Fine."""
    if sign.kind not in JUMPS:
        return "Fine" if sign.kind == "fine" else "To Coda"
    is_in_full = re.search(r"(?i)capo|d[ae]l? ?segno", sign.mark.text)
    words = _IN_FULL[sign.kind] if is_in_full else sign.kind
    goal = sign.goal or next((_GOALS[kind] for kind in earlier if kind in _GOALS), None)
    return f"{words} al {goal.title()}" if goal else words
