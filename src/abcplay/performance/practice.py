"""Several passes, a count-in and a metronome."""

from abcplay.notation import limits
from abcplay.performance.measure import Visit
from abcplay.performance.options import Options
from abcplay.performance.patterns import beats
from abcplay.performance.sequence import DRUMS, Sequence, Tone, Track

# Pitch and velocity: the high and low wood blocks.
_DOWNBEAT, _BEAT = (76, 112), (77, 88)


def arrange(sequence: Sequence, options: Options) -> None:
    speeds = [speed for speed in options.ramp or (100,) for _ in range(options.times)]
    if options.loop and options.count_in and len(speeds) == 1:
        speeds *= 2  # the count-in may overlap the first pass, so that one is not the loop
    lead_in, clicks = _count_in(sequence) if options.count_in else (0, [])
    if options.ramp or len(speeds) > 1 or lead_in or options.loop:
        _repeat(sequence, speeds, lead_in, options.loop)
    if clicks:
        sequence.tracks.append(track := Track("Count-in", "count-in"))
        track.tones = clicks
    if options.metronome or options.live:
        sequence.tracks.append(track := Track("Metronome", "metronome"))
        counted = clicks[-1][0] if clicks else -1
        track.tones = [click for click in _metronome(sequence) if click[0] > counted]
        track.muted = not options.metronome


def _sounding(bars: list[Visit]) -> list[Visit]:
    return [visit for visit in bars if visit.measure.length]


def _count_in(sequence: Sequence) -> tuple[int, list[Tone]]:
    """A bar of clicks, and when the music starts: a pickup comes in before that bar is out."""
    first = _sounding(sequence.bars)[0].measure
    places = beats(first.meter, first.full)
    phase = first.phase % first.full
    # A pickup that fills all but a sliver of the bar would leave no pulse to hear.
    bars = 2 if phase and phase < [*places, first.full][1] else 1
    lead_in = (bars - 1) * first.full + phase if phase else first.full
    ticks = [(bar * first.full + place, place) for bar in range(bars) for place in places]
    return lead_in, [_click(tick, place, first.full // len(places)) for tick, place in ticks]


def _metronome(sequence: Sequence) -> list[Tone]:
    clicks: dict[int, Tone] = {}
    for measure, start, _ in _sounding(sequence.bars):
        places = beats(measure.meter, measure.full)
        most = len(clicks) + measure.length // measure.full * len(places)
        limits.check(most, limits.NOTES, "beats")
        for origin in range(-(measure.phase % measure.full), measure.length, measure.full):
            for place in places:
                if 0 <= origin + place < measure.length:
                    tick = start + origin + place
                    room = min(measure.full // len(places), measure.length - origin - place)
                    clicks[tick] = _click(tick, place, room)
    return list(clicks.values())


def _click(tick: int, place: int, room: int) -> Tone:
    return tick, tick + max(room // 4, 1), DRUMS, *(_BEAT if place else _DOWNBEAT), 0


def _period(sequence: Sequence) -> int:
    """From the start of one pass to the next, so that the beat goes on unbroken."""
    bars = _sounding(sequence.bars)
    first, last = bars[0].measure, bars[-1].measure
    surplus = (last.phase + last.length - first.phase) % last.full
    if not surplus or last.meter.free or first.full != last.full or len(bars) == 1:
        return sequence.length
    if not first.phase:
        return sequence.length + last.full - surplus  # a rest stands in for the absent pickup
    # The pickup replaces the end of the last bar, if only a held note or a rest is there.
    cut = sequence.length - surplus
    voices = [track for track in sequence.tracks if track.role == "voice"]
    is_free = surplus < last.length and all(t[0] < cut for voice in voices for t in voice.tones)
    return cut if is_free else sequence.length + last.full - surplus


def _repeat(sequence: Sequence, speeds: list[float], lead_in: int, loop: bool) -> None:
    period = _period(sequence)
    notes = sum(len(track.tones) + len(track.controls) for track in sequence.tracks)
    limits.check(len(speeds) * notes, limits.NOTES, "notes as played")
    limits.check(len(speeds) * len(sequence.bars), limits.BARS, "bars as played")
    ends = [period] * (len(speeds) - 1) + [period if loop else sequence.length]
    passes = [(lead_in + number * period, end) for number, end in enumerate(ends)]
    sequence.paces = [
        pace._replace(tick=at + pace.tick, quarters_a_minute=pace.quarters_a_minute * speed / 100)
        for (at, end), speed in zip(passes, speeds, strict=True)
        for pace in sequence.paces
        if pace.tick < end
    ]
    sequence.paces[0] = sequence.paces[0]._replace(tick=0)
    sequence.bars = _repeat_visits(sequence.bars, passes)
    for track in sequence.tracks:
        track.visits = _repeat_visits(track.visits, passes)
        track.tones = [
            (at + tone[0], at + min(tone[1], end), *tone[2:])
            for at, end in passes
            for tone in track.tones
            if tone[0] < end
        ]
        track.controls = [
            control._replace(tick=at + control.tick)
            for at, end in passes
            for control in track.controls
            if control.tick < end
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
