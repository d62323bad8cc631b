"""Where the stresses and beats of a bar fall."""

from itertools import accumulate

from abcplay.notation.fields.meter import Meter


def groups(meter: Meter) -> tuple[int, ...]:
    """How a bar's counts fall under its stresses: 4/4 is (2, 2), and 7/8 is (2, 2, 3)."""
    count = meter.numerator
    if len(meter.groups) > 1 or count <= 3:
        return meter.groups
    if meter.compound:
        return (3,) * (count // 3)
    if count == 5:
        return (3, 2)
    return (2,) * (count // 2 - 1) + (2 + count % 2,)


def beats(meter: Meter, full: int) -> list[int]:
    """Where the beats of a bar fall."""
    by_groups = meter.compound or (meter.denominator >= 8 and meter.numerator > 4)
    counts = accumulate(groups(meter)[:-1], initial=0) if by_groups else range(meter.numerator)
    return [full * count // meter.numerator for count in counts]
