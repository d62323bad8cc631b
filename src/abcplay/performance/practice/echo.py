"""Call and response: each phrase is followed by a silence in which to play it back."""

from bisect import bisect_left, bisect_right
from functools import cache
from itertools import pairwise
from operator import attrgetter, itemgetter
from typing import NamedTuple

from abcplay.notation import limits
from abcplay.performance.sequence import Control, MidiNote, Sequence, TempoChange, Track
from abcplay.score.measures import Measure, Visit
from abcplay.score.midi.controllers import CONTROL, DRUMS, SUSTAIN


class _Phrase(NamedTuple):
    start: int
    end: int
    gap: int  # whole bars, so that the beat goes on
    shift: int  # the gaps before it


def add_echoes(sequence: Sequence, bars: int, opening: Measure) -> None:
    """`opening` is the tune's first measure, whose pickup shows where its phrases start."""
    phrases = _phrases(sequence, bars, opening.length if opening.phase else 0)
    limits.check(2 * len(sequence.bars), limits.BARS, "bars as played")
    excerpts = _Excerpts()
    sequence.tempos = _tempos(sequence.tempos, phrases)
    sequence.bars = _visits(sequence.bars, phrases, excerpts)
    for track in sequence.tracks:
        track.visits = _visits(track.visits, phrases, excerpts)
        track.notes = _notes(track, phrases)
        track.controls = _controls(track.controls, phrases)
    sequence.length += phrases[-1].shift + phrases[-1].gap


def _phrases(sequence: Sequence, bars: int, pickup: int) -> list[_Phrase]:
    visits = sequence.sounding_bars()
    onsets = _onsets(sequence.tracks[0].visits, sequence.ticks_per_quarter)
    cuts: list[tuple[int, int]] = []  # where each phrase starts, and its first downbeat
    count = 0
    for index, (measure, start, _) in enumerate(visits):
        if measure.phase:
            continue
        before = visits[index - 1] if index else None
        is_pickup = before is not None and _is_pickup(visits, index - 1)
        pickup = before.measure.length if before and is_pickup else pickup
        if not cuts:
            cuts.append((0, start))
        elif count % bars == 0:
            # Within a section, a phrase starts with the first note of a pickup as long as the last.
            early = onsets[bisect_left(onsets, start - pickup) :][:1]
            cut = start - pickup if is_pickup else min([start, *early])
            cuts.append((cut if cut > cuts[-1][1] else start, start))
        count += 1
    last = visits[-1]
    end_of_bar = last.start + max(last.measure.length, last.measure.full - last.measure.phase)
    cuts = [*(cuts or [(0, last.start - last.measure.phase)]), (sequence.length, end_of_bar)]
    phrases = []
    shift = 0
    for (start, downbeat), (end, next_downbeat) in pairwise(cuts):
        phrases.append(_Phrase(start, end, next_downbeat - downbeat, shift))
        shift += next_downbeat - downbeat
    return phrases


def _onsets(visits: list[Visit], quarter: int) -> list[int]:
    """Where notes start, but not inside a tuplet: off the grid, and as long as the last."""
    return [
        start + note.offset
        for measure, start, _ in visits
        for before, note in zip([None, *measure.notes], measure.notes, strict=False)
        if not (8 * note.offset % quarter and before and before.length == note.length)
    ]


def _is_pickup(visits: list[Visit], index: int) -> bool:
    """Whether a measure starts in mid-bar after a bar line, and is no piece of a longer one."""
    measure = visits[index].measure
    return (
        measure.phase > 0
        and not measure.ending
        and (not index or bool(visits[index - 1].measure.closing))
    )


class _Excerpts:
    """Each is made once, since passes and verses are counted by measure."""

    def __init__(self) -> None:
        self.of = cache(self._make)

    @staticmethod
    def _make(measure: Measure, start: int, end: int, is_echo: bool) -> Measure:
        stop = end if end < measure.length else None
        part = measure.excerpt(start, stop) if start or stop is not None else measure
        if is_echo:
            part = part.silenced()
            part.is_echo, part.part = True, None
        return part


def _visits(visits: list[Visit], phrases: list[_Phrase], excerpts: _Excerpts) -> list[Visit]:
    def between(start: int, end: int, shift: int, is_echo: bool) -> list[Visit]:
        first = max(bisect_left(visits, start, key=attrgetter("start")) - 1, 0)
        found = []
        for measure, at, turn in visits[first : bisect_left(visits, end, key=attrgetter("start"))]:
            low, high = max(start - at, 0), min(end - at, measure.length)
            if low < high or (at >= start and not is_echo):
                found.append(
                    Visit(excerpts.of(measure, low, high, is_echo), at + low + shift, turn)
                )
        return found

    result = []
    for start, end, gap, shift in phrases:
        result += between(start, end, shift, False)
        # The gap has the bars that lead up to the cut. Before the tune's start, the next stand in.
        result += between(end, gap, shift, True) if gap > end else []
        result += between(max(end - gap, 0), end, shift + gap, True)
    return result


def _notes(track: Track, phrases: list[_Phrase]) -> list[MidiNote]:
    """A note is cut at the gap. One that is held well past it is struck again afterwards."""
    notes: list[MidiNote] = []
    for on, off, channel, pitch, velocity, bend in track.notes:
        index = bisect_right(phrases, on, key=itemgetter(0)) - 1
        while index < len(phrases) and phrases[index].start < off:
            start, end, _, shift = phrases[index]
            if on >= start or (channel != DRUMS and track.role in ("voice", "drone")):
                notes.append(
                    (max(on, start) + shift, min(off, end) + shift, channel, pitch, velocity, bend)
                )
            index += 1
    return sorted(notes)


def _controls(controls: list[Control], phrases: list[_Phrase]) -> list[Control]:
    """The pedal is let up for each gap."""
    waiting = sorted(controls, key=attrgetter("tick"), reverse=True)
    moved: list[Control] = []
    pedals: dict[int, Control] = {}
    for phrase in phrases:
        moved += [
            pedal._replace(tick=phrase.start + phrase.shift)
            for pedal in pedals.values()
            if pedal.data[1]
        ]
        while waiting and (waiting[-1].tick < phrase.end or phrase is phrases[-1]):
            control = waiting.pop()
            moved.append(control._replace(tick=control.tick + phrase.shift))
            if control.kind == CONTROL and control.data[0] == SUSTAIN:
                pedals[control.channel] = control
        end = phrase.end + phrase.shift
        moved += [
            Control(end, c, CONTROL, (SUSTAIN, 0)) for c, pedal in pedals.items() if pedal.data[1]
        ]
    return moved


def _tempos(tempos: list[TempoChange], phrases: list[_Phrase]) -> list[TempoChange]:
    """A gap has the tempos of its phrase, so it lasts as long."""
    moved: dict[int, TempoChange] = {}
    for start, end, gap, shift in phrases:
        for first, offset in (start, shift), (end - gap, shift + gap):
            at = max(bisect_right(tempos, first, key=attrgetter("tick")) - 1, 0)
            moved[first + offset] = tempos[at]
            for tempo in tempos[at + 1 : bisect_left(tempos, end, key=attrgetter("tick"))]:
                moved[tempo.tick + offset] = tempo
    return [moved[tick]._replace(tick=tick) for tick in sorted(moved)]
