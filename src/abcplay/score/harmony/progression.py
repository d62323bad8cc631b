"""The cheapest run of chords under a melody, by the Viterbi algorithm."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cache
from itertools import groupby, pairwise
from math import inf

from abcplay.notation.notes import LETTERS, SCALE
from abcplay.score.harmony import tables
from abcplay.score.harmony.stretches import Stretch
from abcplay.score.harmony.tonic import Mode, Tonality, heard_tonality


def chords_for(stretches: Sequence[Stretch]) -> list[str]:
    """A symbol for each of some stretches that share a key."""
    tonality = heard_tonality(stretches)
    costs = [_costs(stretches, index, tonality) for index in range(len(stretches))]
    chosen = _cheapest(stretches, costs, tonality.mode)
    for index, numeral in _agreed(stretches, chosen).items():
        costs[index] = {other: 0 if other == numeral else 100 for other in costs[index]}
    chosen = _cheapest(stretches, costs, tonality.mode)
    return [_symbol(numeral, tonality) for numeral in chosen]


def _costs(stretches: Sequence[Stretch], index: int, tonality: Tonality) -> dict[str, float]:
    stretch = stretches[index]
    costs = {
        numeral: cost + _misfit(stretch, numeral, tonality)
        for numeral, cost in tables.CHORDS[tonality.mode].items()
    }
    tonics, dominants = tables.TONICS[tonality.mode], tables.DOMINANTS[tonality.mode]
    pulls = [(tonics, tables.OPENING)] * stretch.starts_section
    pulls += [(dominants, tables.HALF_CADENCE)] * stretch.ends_phrase
    pulls += [(tonics, tables.TUNE_END)] * (stretch is stretches[-1])
    # A cadence comes before the last stretch, or before a last bar that is all one chord.
    for end in range(index, min(index + 3, len(stretches))):
        if stretches[end].ends_section:
            is_away = _ends_on_dominant(stretches, end, tonality)
            close, lead = (("V",), ("II",)) if is_away else (tonics, dominants)
            if end == index:
                pulls.append((close, tables.SECTION_END))
            elif stretches[end].bar == stretches[index + 1].bar:
                pulls.append((lead, tables.CADENCE))
    for numerals, pull in pulls:
        for numeral in numerals:
            costs[numeral] -= pull
    return costs


def _ends_on_dominant(stretches: Sequence[Stretch], end: int, tonality: Tonality) -> bool:
    """A raised fourth shortly before the fifth takes a section to the key of the dominant."""
    if tonality.mode != "major" or end == len(stretches) - 1:
        return False
    raised, fifth = (tonality.pitch + 6) % 12, (tonality.pitch + 7) % 12
    before = [tone.pitch for s in stretches[max(end - 3, 0) : end + 1] for tone in s.tones]
    return raised in before and any(tone.pitch == fifth for tone in stretches[end].tones)


def _misfit(stretch: Stretch, numeral: str, tonality: Tonality) -> float:
    steps, semitones, is_minor = tables.DEGREES[numeral]
    triad = {0: 0, 2: 4 - is_minor, 4: 7}
    cost = 0.0
    for step, pitch, weight, goes_by_step in stretch.tones:
        above, interval = (
            (step - tonality.step - steps) % 7,
            (pitch - tonality.pitch - semitones) % 12,
        )
        if interval in triad.values():
            continue
        if above in triad:
            cost += weight * tables.CLASH
        elif interval == 10 and numeral in ("V", "II", "III", "VI"):
            cost += weight * tables.SEVENTH
        else:
            cost += weight * (tables.BY_STEP if goes_by_step else tables.BY_LEAP)
    return cost


@cache
def _moves(mode: Mode, change: float, stay: float) -> dict[str, list[tuple[str, float]]]:
    """For each chord, the cost of coming to it from each."""
    numerals, tonics = tables.CHORDS[mode], tables.TONICS[mode]
    change += tables.MODAL_CHANGE * (mode in ("dorian", "mixolydian"))
    return {
        to: [
            (
                old,
                stay * (to not in tonics) if old == to else change + tables.MOVES.get((old, to), 0),
            )
            for old in numerals
        ]
        for to in numerals
    }


def _cheapest(stretches: Sequence[Stretch], costs: list[dict[str, float]], mode: Mode) -> list[str]:
    totals, ways_back = costs[0], []
    for stretch, own in zip(stretches[1:], costs[1:], strict=True):
        if not stretch.can_change:
            moves = _moves(mode, inf, 0)
        elif stretch.beat:
            moves = _moves(
                mode, tables.QUICK_CHANGE if stretch.is_quick else tables.CHANGE_IN_BAR, 0
            )
        else:
            moves = _moves(mode, tables.CHANGE_AT_BAR, tables.HELD_OVER)
        best = {to: min([(totals[old] + cost, old) for old, cost in moves[to]]) for to in own}
        totals = {to: best[to][0] + cost for to, cost in own.items()}
        ways_back.append(best)
    chosen = [min(totals, key=totals.__getitem__)]
    for best in reversed(ways_back):
        chosen.append(best[chosen[-1]][1])
    return chosen[::-1]


def _agreed(stretches: Sequence[Stretch], chosen: list[str]) -> dict[int, str]:
    """One choice for bars that come again two or more in a row: a closing one, or the commonest."""
    bars = [[*own] for _, own in groupby(range(len(stretches)), lambda i: stretches[i].bar)]
    tunes = [tuple(tuple(tone[:3] for tone in stretches[i].tones) for i in bar) for bar in bars]
    pairs = Counter(pairwise(tunes))
    alike = defaultdict(list)
    for index, tune in enumerate(tunes):
        if any(pairs[pair] > 1 for pair in pairwise(tunes[max(index - 1, 0) : index + 2])):
            alike[tune].append(bars[index])
    agreed: dict[int, str] = {}
    for same in alike.values():
        closing = [bar for bar in reversed(same) if stretches[bar[-1]].ends_section]
        choice, _ = Counter(tuple(chosen[i] for i in bar) for bar in closing or same).most_common()[
            0
        ]
        for bar in same:
            agreed.update(zip(bar, choice, strict=True))
    return agreed


def _symbol(numeral: str, tonality: Tonality) -> str:
    steps, semitones, is_minor = tables.DEGREES[numeral]
    step, pitch = (tonality.step + steps) % 7, tonality.pitch + semitones
    while abs(sharps := (pitch - SCALE[step] + 6) % 12 - 6) > 1:
        step = (step + (1 if sharps > 0 else -1)) % 7
    return LETTERS[step] + ("", "#", "b")[sharps] + "m" * is_minor
