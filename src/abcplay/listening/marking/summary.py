"""A few lines on how a pass went, and where to work."""

from collections import Counter
from collections.abc import Sequence
from itertools import groupby, pairwise
from typing import Literal, NamedTuple, TypeAlias

from abcplay.listening.marking.marks import MISTAKES, Mark

Answer: TypeAlias = Literal["again", "hard", "good", "easy"]

_GOOD = 0.9  # the share of a pass that lets a ramp go faster
_EASY, _HARD = 0.98, 0.7  # the least shares of the whole pass for those answers
_MOST_UNCLEAR = 0.6  # beyond which nothing is known of a pass
_LEFT_OUT = 12  # notes missed in a row, which were not tried
_PASSAGES, _MOST_BARS = 3, 4
_MISTUNED = 0.2  # semitones


class Summary(NamedTuple):
    lines: tuple[str, ...]
    share: float  # of the notes that could be judged
    is_good: bool
    worst: tuple[float, float] | None = None  # seconds of the sequence
    worst_bars: str = ""
    answer: Answer | None = None  # that it suggests to a review


class _Bar(NamedTuple):
    tune: int
    number: int
    start: float
    end: float
    mistakes: int
    is_tried: bool


def summarize(marks: Sequence[Mark], tuning: float = 0) -> Summary:
    if all(mark.verdict in ("missed", "unclear") for mark in marks):
        line = "Nothing was heard of your part." if marks else "There was nothing for you to play."
        return Summary((line,), 0, False)
    left_out = not_played(marks)
    counts = Counter(mark.verdict for at, mark in enumerate(marks) if at not in left_out)
    judged = counts.total() - counts["unclear"] - counts["extra"]
    share = counts["right"] / judged
    faults = [f"{counts[verdict]} {verdict}" for verdict in MISTAKES if counts[verdict]]
    notes = f"{counts['right']} of {judged} note{'s' * (judged != 1)} right"
    lines = [
        f"{notes} ({counts['right'] * 100 // judged}%){': ' * bool(faults)}{', '.join(faults)}."
    ]
    bars = _bars(marks, left_out)
    passages = _worst_passages(bars)
    if passages:
        lines.append(f"Work on {listed([_named(passage, bars) for passage in passages])}.")
    if left_out:
        untried = [
            [*run] for is_tried, run in groupby(bars, lambda bar: bar.is_tried) if not is_tried
        ]
        places = listed([_named(run, bars) for run in untried[:_PASSAGES]])
        lines.append(
            f"Not played, and not counted: {len(left_out)} notes{f', in {places}' * bool(untried)}."
        )
    if counts["unclear"]:
        lines.append(f"Not heard clearly, and not counted: {counts['unclear']} of the notes.")
    if abs(tuning) > _MISTUNED and share > 0.5:
        way = "sharp" if tuning > 0 else "flat"
        lines.append(f"The pitch was about {10 * round(abs(tuning) * 10)} cents {way} overall.")
    worst = passages[0] if passages else None
    times = worst and (worst[0].start, worst[-1].end)
    name = _named(worst, bars) if worst else ""
    return Summary(tuple(lines), share, is_good(marks), times or None, name, _answer(marks))


def is_good(marks: Sequence[Mark]) -> bool:
    """A pass that was cut short, or could hardly be heard, is not."""
    return _answer(marks) in ("good", "easy")


def _answer(marks: Sequence[Mark]) -> Answer | None:
    """Extra notes and those left out count against it. Too little heard gives no answer."""
    counts = Counter(mark.verdict for mark in marks)
    if not marks or counts["unclear"] > _MOST_UNCLEAR * len(marks):
        return None
    share = counts["right"] / (len(marks) - counts["unclear"])
    if share < _GOOD:
        return "hard" if share >= _HARD else "again"
    return "easy" if share >= _EASY else "good"


def not_played(marks: Sequence[Mark]) -> set[int]:
    """The indexes of the notes in a stretch that was left out."""
    places = groupby(range(len(marks)), lambda at: marks[at].verdict == "missed")
    runs = [[*run] for is_missed, run in places if is_missed]
    return {at for run in runs if len(run) >= _LEFT_OUT for at in run}


def _bars(marks: Sequence[Mark], left_out: set[int]) -> list[_Bar]:
    """In playing order."""
    bars = []
    for (tune, number, (start, end)), run in groupby(
        enumerate(marks), lambda each: (each[1].note.tune, each[1].note.bar, each[1].note.bar_times)
    ):
        tried = [mark.verdict for at, mark in run if at not in left_out]
        bar = _Bar(tune, number, start, end, sum(v in MISTAKES for v in tried), bool(tried))
        bars.append(bar)
    return bars


def _worst_passages(bars: list[_Bar]) -> list[list[_Bar]]:
    """Neighbouring bars with mistakes, the worst first. A bar that comes again is named once."""
    mistakes = Counter[tuple[int, int]]()
    for bar in bars:
        mistakes[bar[:2]] += bar.mistakes

    def weight(passage: list[_Bar]) -> int:
        return sum(mistakes[place] for place in {bar[:2] for bar in passage})

    passages: list[list[_Bar]] = []
    while any(mistakes.values()) and len(passages) < _PASSAGES:
        runs = (
            bars[at : at + size] for size in range(1, _MOST_BARS + 1) for at in range(len(bars))
        )
        worst = max((run for run in runs if _is_passage(run, mistakes)), key=weight)
        passages.append(worst)
        for bar in worst:
            mistakes[bar[:2]] = 0
    return passages


def _is_passage(run: list[_Bar], mistakes: Counter[tuple[int, int]]) -> bool:
    steps = [(after.tune - bar.tune, after.number - bar.number) for bar, after in pairwise(run)]
    return all(mistakes[bar[:2]] for bar in run) and all(step in ((0, 0), (0, 1)) for step in steps)


def _named(run: list[_Bar], bars: list[_Bar]) -> str:
    numbers = [bar.number for bar in run if bar.tune == run[0].tune]
    first, last = numbers[0], numbers[-1]
    if last <= first:  # it goes back for a repeat
        first, last = min(numbers), max(numbers)
    name = f"bars {first}-{last}" if first != last else f"bar {first}" if first else "the pickup"
    is_set = bars[0].tune != bars[-1].tune
    return f"{name} of tune {run[0].tune - bars[0].tune + 1}" if is_set else name


def listed(names: list[str]) -> str:
    return " and ".join(filter(None, (", ".join(names[:-1]), *names[-1:])))
