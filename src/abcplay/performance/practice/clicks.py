"""A count-in and a metronome."""

from abcplay.notation import limits
from abcplay.performance.sequence import MidiNote, Sequence, Track
from abcplay.score.beats import beats
from abcplay.score.midi.controllers import DRUMS

# Pitch and velocity: the high and low wood blocks.
_DOWNBEAT, _BEAT = (76, 112), (77, 88)


def add_clicks(sequence: Sequence, counting: list[MidiNote], metronome: bool, live: bool) -> None:
    """In live play a key can start the metronome, so it is there, muted."""
    if counting:
        sequence.tracks.append(track := Track("Count-in", "count-in"))
        track.notes = counting
    if metronome or live:
        sequence.tracks.append(track := Track("Metronome", "metronome"))
        counted = counting[-1][0] if counting else -1
        track.notes = [click for click in _metronome(sequence) if click[0] > counted]
        track.muted = not metronome


def count_in(sequence: Sequence) -> tuple[int, list[MidiNote]]:
    """A bar of clicks, and when the music starts: a pickup comes in before that bar is out."""
    first = sequence.sounding_bars()[0].measure
    places = beats(first.meter, first.full)
    phase = first.phase % first.full
    # A pickup that fills all but a sliver of the bar would leave no pulse to hear.
    bars = 2 if phase and phase < [*places, first.full][1] else 1
    lead_in = (bars - 1) * first.full + phase if phase else first.full
    ticks = [(bar * first.full + place, place) for bar in range(bars) for place in places]
    return lead_in, [_click(tick, place, first.full // len(places)) for tick, place in ticks]


def _metronome(sequence: Sequence) -> list[MidiNote]:
    clicks: dict[int, MidiNote] = {}
    bars = sequence.sounding_bars()
    # A bar runs to the next one, so the clicks go on through a rest at the join of two passes.
    for (measure, start, _), end in zip(
        bars, [*(bar.start for bar in bars[1:]), sequence.length], strict=True
    ):
        places, length = beats(measure.meter, measure.full), end - start
        limits.check(len(clicks) + length // measure.full * len(places), limits.NOTES, "beats")
        for origin in range(-(measure.phase % measure.full), length, measure.full):
            for place in places:
                if 0 <= origin + place < length:
                    room = min(measure.full // len(places), length - origin - place)
                    clicks[start + origin + place] = _click(start + origin + place, place, room)
    return list(clicks.values())


def _click(tick: int, place: int, room: int) -> MidiNote:
    return tick, tick + max(room // 4, 1), DRUMS, *(_BEAT if place else _DOWNBEAT), 0
