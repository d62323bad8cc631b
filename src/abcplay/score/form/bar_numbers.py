"""Bar numbers, pickups, and bars of the wrong length."""

from fractions import Fraction
from itertools import pairwise

from abcplay.notation.diagnostics import Log
from abcplay.notation.notes import LETTERS
from abcplay.score.measures import Measure

_WRONG_HEADER = 4  # so many bars wrong alike are one mistake
_SMALL_B = 13  # its step


class _WholeBar:
    """The measures between two bar lines."""

    def __init__(self, pieces: list[Measure], lead_in: int) -> None:
        self.pieces = pieces
        self.first, self.last = pieces[0], pieces[-1]
        self.lead_in = lead_in  # what it shares with a first ending that starts in mid-bar
        self.length = lead_in
        self.starts_tune = False
        for piece in pieces:
            self.length += piece.length
            self.starts_tune |= piece.starts_tune
        missing = self.last.full - self.length
        self.missing = 0 if missing and self.last.meter.free else missing
        self.is_pickup = self.is_completed = False

    def ends_section(self, following: "_WholeBar") -> bool:
        line, first = self.last.closing, following.first
        marked = first.opening or first.ending or any(piece.part for piece in following.pieces)
        return bool(marked or (line and (line.double or line.closes)))


def number_bars(measures: list[Measure], log: Log) -> None:
    """Give each measure its number and phase. A pickup shares the number of the bar before it."""
    bars = _whole_bars(measures)
    number = 0
    for index, bar in enumerate(bars):
        if bar.missing > 0:
            _place_short_bar(bars, index)
        number += not bar.is_pickup
        phase = bar.lead_in + (bar.missing if bar.is_pickup else 0)
        for piece in bar.pieces:
            piece.number, piece.phase = number, phase
            phase += piece.length
    number = 0
    for measure in measures:  # those of no length belong to no bar
        number = measure.number = max(measure.number, number)
    _report_lengths(bars, log)


def _whole_bars(measures: list[Measure]) -> list[_WholeBar]:
    bars = []
    pieces: list[Measure] = []
    lead_in = before_ending = 0
    for index, measure in enumerate(measures):
        if measure.ending and 1 in measure.ending.passes:
            before_ending = sum(piece.length for piece in pieces)
        elif measure.ending and not pieces and measure.length + before_ending <= measure.full:
            lead_in = before_ending
        if measure.length or measure.part:
            pieces.append(measure)
        if pieces and (measure.closing or measure is measures[-1]):
            is_dotted = measure.closing and measure.closing.style == "dotted"
            if is_dotted and _goes_on(pieces, measures[index + 1 : index + 2]):
                continue
            if (bar := _WholeBar(pieces, lead_in)).length > lead_in:
                bars.append(bar)
            pieces, lead_in = [], 0
    return bars


def _goes_on(pieces: list[Measure], following: list[Measure]) -> bool:
    """A dotted line divides a bar for the eye, where what follows it fits the same bar."""
    length = sum(piece.length for piece in pieces + following)
    return bool(following) and not pieces[-1].meter.free and length <= pieces[-1].full


def _place_short_bar(bars: list[_WholeBar], index: int) -> None:
    bar = bars[index]
    before = bars[index - 1] if index and not bar.starts_tune else None
    if bar.first.ending or bar is bars[-1] or (bar.last.closing and bar.last.closing.closes):
        completes = bool(before and before.missing == bar.length and before.ends_section(bar))
        bar.is_pickup = completes and not bar.first.ending and not (before and before.is_pickup)
    elif before is None:
        bar.is_pickup = True
    else:
        completes = before.missing == bar.length and not before.is_pickup
        bar.is_pickup = before.ends_section(bar) and not before.is_pickup
        # A line may end in mid-bar, with a bar line only to close the staff.
        bar.is_pickup |= completes and bar.length != before.length
    if before and bar.is_pickup and before.missing == bar.length:
        before.is_completed = True


def _report_lengths(bars: list[_WholeBar], log: Log) -> None:
    has_pickups = any(bar.is_pickup for bar in bars)
    excused = None
    runs: list[list[_WholeBar]] = []  # of wrong bars close together, all of one length
    for bar, following in zip(bars, [*bars[1:], None], strict=False):
        if not bar.missing or bar is excused or bar.is_pickup or bar.is_completed:
            continue
        if following and bar.last.splits_tuplet:
            excused = following
            if bar.missing + following.missing:
                message = "this tuplet has too few notes before the bar line"
                help = "it takes the rest from the next bar"
                log.add_at("short-tuplet", *bar.last.splits_tuplet, message, help)
        elif bar.missing < 0 or not _may_be_short(bar, following, has_pickups):
            last = runs[-1][-1] if runs else None
            if last and last.missing == bar.missing and bar.last.number - last.last.number < 3:
                runs[-1].append(bar)
            else:
                runs.append([bar])
    for run in runs:
        for bars_alike in [run] if len(run) >= _WRONG_HEADER else ([bar] for bar in run):
            _report(bars_alike, log)


def _may_be_short(bar: _WholeBar, following: _WholeBar | None, has_pickups: bool) -> bool:
    return not following or following.starts_tune or (has_pickups and bar.ends_section(following))


def _report(run: list[_WholeBar], log: Log) -> None:
    bar = run[0]
    fault = "long" if bar.missing < 0 else "short"
    meter = bar.last.meter
    count = Fraction(bar.length * meter.numerator, bar.last.full)
    whole, part = divmod(count, 1)
    shown = f"{whole} {part}" if whole and part else str(count)
    unit = {2: "half", 4: "quarter", 8: "eighth"}.get(meter.denominator, f"1/{meter.denominator}")
    message = f"bar {bar.last.number} is too {fault}"
    help = f"it has {shown} {unit} note{'s' * (count > 1)}; M:{meter.name} needs {meter.numerator}"
    if len(run) > 1:
        message += f", as are {len(run) - 1} more up to bar {run[-1].last.number}; check M: and L:"
    help = _flat_typed_as_a_note(bar) or help
    first = next(piece for piece in bar.pieces if piece.length)
    log.add_at(f"{fault}-bar", first.start, max(first.end, bar.last.end), message, help)


def _flat_typed_as_a_note(bar: _WholeBar) -> str | None:
    """`Bb` is good ABC for two notes, so only the bar's length gives it away."""
    slips = [
        (note, after)
        for piece in bar.pieces
        for note, after in pairwise(piece.notes)
        if note.written.start + 1 == after.written.start
        and after.written.step == _SMALL_B
        and after.written.accidental is None
        and LETTERS[note.written.step % 7] not in "CF"
    ]
    if not slips or sum(note.length for note, _ in slips) != -bar.missing:
        return None
    name = LETTERS[(step := slips[0][0].written.step) % 7]
    typed = name.lower() if step >= 7 else name
    return f"`{typed}b` is two notes; {name} flat is written _{typed}"
