"""The clefs of a staff: those that the tune names, or the one that suits its notes."""

import re
from bisect import bisect_right
from statistics import median_low
from typing import Literal, NamedTuple, TypeAlias

from abcplay.engraving.printed.model import Entry, Head
from abcplay.engraving.printed.spelling import Setting

Place: TypeAlias = Literal["left hand", "lowest", "other"]  # of a staff in its system

# How many of the treble clef's ledger lines are as bad as one of the bass clef's.
_BASS_COSTS: dict[Place, float] = {"left hand": 0.5, "lowest": 1, "other": 2}
_STEPS = {"G": 4, "F": -4, "C": 0, "percussion": 4}  # of the line that each sign marks
_MOST_LEDGER_LINES = 3
_FAR_ABOVE = 9  # steps over the middle line: the third ledger line and beyond


class StaffClef(NamedTuple):
    sign: Literal["G", "F", "C", "percussion"]
    line: int
    octaves: int = 0
    shown: bool = True

    @property
    def middle(self) -> int:
        """The step on the middle line."""
        return _STEPS[self.sign] + 2 * (3 - self.line) + 7 * self.octaves


class NamedClef(NamedTuple):
    """What the tune says of it."""

    name: str = ""
    middle: int | None = None  # the step on the middle line


TREBLE, BASS, PERCUSSION = StaffClef("G", 2), StaffClef("F", 4), StaffClef("percussion", 2)
_NAMED = {
    "treble": TREBLE, "g": TREBLE, "bass": BASS, "f": BASS, "baritone": StaffClef("F", 3),
    "alto": StaffClef("C", 3), "c": StaffClef("C", 3), "tenor": StaffClef("C", 4),
    "soprano": StaffClef("C", 1), "mezzo": StaffClef("C", 2), "mezzosoprano": StaffClef("C", 2),
    "none": TREBLE._replace(shown=False),
}  # fmt: skip


def choose_clefs(
    names: dict[int, NamedClef],
    settings: dict[int, Setting],
    entries: list[Entry],
    bar_starts: list[int],
    place: Place,
) -> dict[int, StaffClef]:
    """The clef from each moment on. Drums, which have no pitch, are moved onto the staff."""
    drums = {time: setting.is_drums for time, setting in settings.items()}
    times = sorted({*names, *drums, *bar_starts})
    stretches: list[list[Head]] = [[] for _ in times]
    for entry in entries:
        stretches[bisect_right(times, entry.start) - 1] += entry.heads
    kinds: list[tuple[bool, NamedClef]] = []
    heads_by_kind: dict[tuple[bool, NamedClef], list[Head]] = {}
    for time, heads in zip(times, stretches, strict=True):
        is_drums, name = kinds[-1] if kinds else (False, NamedClef())
        kinds.append((drums.get(time, is_drums), names.get(time, name)))
        heads_by_kind.setdefault(kinds[-1], []).extend(heads)
    by_kind = {kind: _clef_for(*kind, heads, place) for kind, heads in heads_by_kind.items()}
    clefs: dict[int, StaffClef] = {}
    current = None
    for time, (is_drums, name), heads in zip(times, kinds, stretches, strict=True):
        clef = by_kind[is_drums, name]
        if not is_drums and name == NamedClef():
            clef = _clef_for_bar(clef, current, [head.pitch.step for head in heads])
        if clef != current:
            clefs[time] = current = clef
    return clefs


def drop_cancelled_octaves(
    clefs: dict[int, StaffClef], settings: dict[int, Setting], entries: list[Entry]
) -> None:
    """Notes that are typed high and transposed back down need no 15 on their clef."""
    raised = (clef.octaves * (clef.sign != "G") for clef in clefs.values())
    octaves = min(*raised, *(-round(setting.sounds / 12) for setting in settings.values()))
    if octaves <= 0:
        return
    for time, clef in clefs.items():
        clefs[time] = clef._replace(octaves=clef.octaves - octaves)
    for time, setting in settings.items():
        settings[time] = setting._replace(sounds=setting.sounds + 12 * octaves)
    for head in (head for entry in entries for head in entry.heads):
        head.pitch = head.pitch._replace(step=head.pitch.step - 7 * octaves)


def _clef_for_bar(usual: StaffClef, current: StaffClef | None, steps: list[int]) -> StaffClef:
    """Where the tune names no clef, bars that lie far off the staff get the other one."""
    other = BASS if usual is TREBLE else TREBLE
    if current is other:
        is_over = steps and _ledger_lines(usual, steps) <= _ledger_lines(other, steps)
        return usual if is_over else other
    ends = (min(steps), max(steps)) if steps else ()
    is_far = any(_ledger_lines(usual, [step]) > _MOST_LEDGER_LINES for step in ends)
    suits_better = is_far and 2 * _ledger_lines(other, steps) < _ledger_lines(usual, steps)
    return other if suits_better else usual


def _clef_for(is_drums: bool, named: NamedClef, heads: list[Head], place: Place) -> StaffClef:
    steps = [head.pitch.step for head in heads]
    centre = median_low(steps) if steps else TREBLE.middle
    if is_drums:
        octaves = int((TREBLE.middle - centre) / 7)
        for head in heads:
            head.pitch = head.pitch._replace(step=head.pitch.step + 7 * octaves)
        return PERCUSSION
    clef = _read(named.name)
    if named.middle is not None:
        return _with_middle([clef] if clef else [TREBLE, BASS, _NAMED["alto"]], named.middle)
    if clef is None:
        cost = _BASS_COSTS[place] * _ledger_lines(BASS, steps)
        is_tie = place == "left hand" and not cost  # for one that only rests, too
        return BASS if is_tie or cost < _ledger_lines(TREBLE, steps) else TREBLE
    # Older files type the notes under these clefs as if the middle line were d, or c.
    if clef.sign != "G" and not clef.octaves and steps and centre - clef.middle >= _FAR_ABOVE:
        return clef._replace(octaves=2 if clef.sign == "F" else 1)
    return clef


def _with_middle(clefs: list[StaffClef], middle: int) -> StaffClef:
    """One of them, moved by octaves, and to another line if it must be."""
    moved = (
        (abs(line - clef.line), clef._replace(line=line, octaves=octaves))
        for clef in clefs
        for line in range(1, 6)
        for octaves in range(-2, 3)
    )
    return min((each for each in moved if each[1].middle == middle), default=(0, clefs[0]))[1]


def _read(name: str) -> StaffClef | None:
    match = re.fullmatch(r"([a-z]+)([1-5]?)(?:([-+^_])(8|15))?", name.lower())
    if not match or match[1] not in _NAMED:
        return None
    clef = _NAMED[match[1]]
    octaves = int(match[4] or 0) // 7 * (1 if match[3] in ("+", "^") else -1)
    return clef._replace(line=int(match[2] or clef.line), octaves=octaves)


def _ledger_lines(clef: StaffClef, steps: list[int]) -> int:
    middle = clef.middle
    return sum([far // 2 - 2 for step in steps if (far := abs(step - middle)) > 5])
