"""Playing a tune several times, with the beat unbroken."""

from abcplay.notation import limits
from abcplay.performance.sequence import Control, MidiNote, Sequence, Track
from abcplay.score.measures import Measure, Visit
from abcplay.score.midi.controllers import SUSTAIN


def pass_speeds(ramp: tuple[float, ...], times: int) -> list[float]:
    return [speed for speed in ramp or (100,) for _ in range(times)]


def period(sequence: Sequence, first: Measure) -> int:
    """When to go on to a measure, of the next pass or tune, so that the beat is unbroken."""
    last = sequence.sounding_bars()[-1].measure
    pickup = first.full - first.phase if first.phase else 0
    surplus = (last.phase + last.length + pickup) % last.full
    if not surplus or last.meter.free or first.meter.free or pickup >= last.full:
        return sequence.length
    if not pickup:
        return sequence.length + last.full - surplus  # a rest stands in for the absent pickup
    # The pickup replaces the end of the last bar, if only a held note or a rest is there.
    cut = sequence.length - surplus
    voices = [track for track in sequence.tracks if track.role == "voice"]
    is_free = surplus < last.length and all(t[0] < cut for voice in voices for t in voice.notes)
    is_too_long = last.phase + last.length + pickup > last.full
    return cut if is_free and is_too_long else sequence.length + last.full - surplus


def shifted_notes(track: Track, at: int, end: int) -> list[MidiNote]:
    """A track's notes up to `end`, moved to start at `at`."""
    return [
        (at + note[0], at + min(note[1], end), *note[2:]) for note in track.notes if note[0] < end
    ]


def shifted_controls(track: Track, at: int, end: int) -> list[Control]:
    """As `shifted_notes`. The pedal is let up even if that is written after the end."""
    return [
        control._replace(tick=at + min(control.tick, end))
        for control in track.controls
        if control.tick < end or control.data == (SUSTAIN, 0)
    ]


def repeat(sequence: Sequence, speeds: list[float], lead_in: int, loop: bool) -> None:
    bars = sequence.sounding_bars()
    each = sequence.length if len(bars) == 1 else period(sequence, bars[0].measure)
    notes = sum(len(track.notes) + len(track.controls) for track in sequence.tracks)
    limits.check(len(speeds) * notes, limits.NOTES, "notes as played")
    limits.check(len(speeds) * len(sequence.bars), limits.BARS, "bars as played")
    ends = [each] * (len(speeds) - 1) + [each if loop else sequence.length]
    passes = [(lead_in + number * each, end) for number, end in enumerate(ends)]
    sequence.tempos = [
        tempo._replace(
            tick=at + tempo.tick, quarters_a_minute=tempo.quarters_a_minute * speed / 100
        )
        for (at, end), speed in zip(passes, speeds, strict=True)
        for tempo in sequence.tempos
        if tempo.tick < end
    ]
    sequence.tempos[0] = sequence.tempos[0]._replace(tick=0)
    sequence.tunes = [
        tune._replace(tick=at + tune.tick) for at, _ in passes for tune in sequence.tunes
    ]
    sequence.bars = _repeat_visits(sequence.bars, passes)
    for track in sequence.tracks:
        track.visits = _repeat_visits(track.visits, passes)
        track.notes = [note for at, end in passes for note in shifted_notes(track, at, end)]
        track.controls = [c for at, end in passes for c in shifted_controls(track, at, end)]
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
