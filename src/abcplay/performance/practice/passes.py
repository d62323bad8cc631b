"""Playing a tune several times, with the beat unbroken."""

from abcplay.notation import limits
from abcplay.performance.measures import Visit
from abcplay.performance.sequence import SUSTAIN, Sequence


def pass_speeds(ramp: tuple[float, ...], times: int) -> list[float]:
    return [speed for speed in ramp or (100,) for _ in range(times)]


def _period(sequence: Sequence) -> int:
    """From the start of one pass to the next, so that the beat goes on unbroken."""
    bars = sequence.sounding_bars()
    first, last = bars[0].measure, bars[-1].measure
    surplus = (last.phase + last.length - first.phase) % last.full
    if not surplus or last.meter.free or first.full != last.full or len(bars) == 1:
        return sequence.length
    if not first.phase:
        return sequence.length + last.full - surplus  # a rest stands in for the absent pickup
    # The pickup replaces the end of the last bar, if only a held note or a rest is there.
    cut = sequence.length - surplus
    voices = [track for track in sequence.tracks if track.role == "voice"]
    is_free = surplus < last.length and all(t[0] < cut for voice in voices for t in voice.notes)
    return cut if is_free else sequence.length + last.full - surplus


def repeat(sequence: Sequence, speeds: list[float], lead_in: int, loop: bool) -> None:
    period = _period(sequence)
    notes = sum(len(track.notes) + len(track.controls) for track in sequence.tracks)
    limits.check(len(speeds) * notes, limits.NOTES, "notes as played")
    limits.check(len(speeds) * len(sequence.bars), limits.BARS, "bars as played")
    ends = [period] * (len(speeds) - 1) + [period if loop else sequence.length]
    passes = [(lead_in + number * period, end) for number, end in enumerate(ends)]
    sequence.tempos = [
        tempo._replace(
            tick=at + tempo.tick, quarters_a_minute=tempo.quarters_a_minute * speed / 100
        )
        for (at, end), speed in zip(passes, speeds, strict=True)
        for tempo in sequence.tempos
        if tempo.tick < end
    ]
    sequence.tempos[0] = sequence.tempos[0]._replace(tick=0)
    sequence.bars = _repeat_visits(sequence.bars, passes)
    for track in sequence.tracks:
        track.visits = _repeat_visits(track.visits, passes)
        track.notes = [
            (at + note[0], at + min(note[1], end), *note[2:])
            for at, end in passes
            for note in track.notes
            if note[0] < end
        ]
        track.controls = [
            control._replace(tick=at + min(control.tick, end))
            for at, end in passes
            for control in track.controls
            if control.tick < end or control.data[:2] == (SUSTAIN, 0)
        ]
    sequence.length = sum(passes[-1])
    sequence.loop_start = passes[-1][0] if loop else None


def _repeat_visits(visits: list[Visit], passes: list[tuple[int, int]]) -> list[Visit]:
    """Turns count on from pass to pass, so that a song goes through its verses."""
    turns = {visit.measure: visit.turn + 1 for visit in visits}
    repeated = []
    stride = 1
    for number, (at, end) in enumerate(passes):
        for measure, start, turn in visits:
            stride = stride if measure.in_ending else turns[measure]
            if start < end:
                repeated.append(Visit(measure, at + start, number * stride + turn))
    return repeated
