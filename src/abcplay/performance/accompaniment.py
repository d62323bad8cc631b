"""Following the chord symbols of a voice through its playing order."""

from abcplay.notation import limits
from abcplay.performance import patterns
from abcplay.performance.band import Style, play_bar, stretches
from abcplay.performance.chords import SILENCE, Harmony
from abcplay.performance.dynamics import USUAL_LEVEL
from abcplay.performance.measure import Measure, Visit
from abcplay.performance.sequence import Stroke
from abcplay.performance.setup import Setup
from abcplay.performance.stage import Stage

_BARS_THAT_EARN_AN_ENDING = 8

Part = list[tuple[int, tuple[Stroke, ...]]]  # each bar's start, and its strokes


def accompany(
    stage: Stage, measures: list[Measure], visits: list[Visit], setups: list[Setup]
) -> tuple[Part, Part]:
    """The bass and the chords."""
    bass: Part = []
    chords: Part = []
    if not visits or not any(measure.chords for measure in measures):
        return bass, chords
    harmony = (
        SILENCE if stage.is_whole_tune else _harmony_before(visits[0].measure, measures, setups[0])
    )
    final_visit, final_offset = _final_note(stage, visits)
    styled_setup, styled_meter = None, None
    notes = 0
    for visit, setup in zip(visits, setups, strict=True):
        measure, start, _ = visit
        if setup is not styled_setup or measure.meter is not styled_meter:
            style, styled_setup, styled_meter = _style(stage, measure, setup), setup, measure.meter
        level = measure.sounds[0].level if measure.sounds else USUAL_LEVEL
        held_from = final_offset if visit is final_visit else None
        phase = measure.phase + (measure.number - 1) % setup.gchord_bars * measure.full
        low, high, harmony = play_bar(
            style, harmony, tuple(measure.chords), phase, measure.length, level, held_from
        )
        bass.append((start, low))
        chords.append((start, high))
        notes += len(low) + len(high)
        if notes > limits.NOTES:
            break  # the conductor refuses it
    return bass, chords


def _harmony_before(first: Measure, measures: list[Measure], setup: Setup) -> Harmony:
    """A passage may start under a chord that was written earlier."""
    harmony = SILENCE
    for measure in measures[: measures.index(first)]:
        harmony = stretches(harmony, tuple(measure.chords), measure.length, setup.chord_types)[-1][
            2
        ]
    return harmony


def _final_note(stage: Stage, visits: list[Visit]) -> tuple[Visit | None, int]:
    """Under a long last note, the band holds one chord instead of vamping on."""
    last = next((visit for visit in reversed(visits) if visit.measure.length), None)
    if not last or not last.measure.sounds or not stage.is_whole_tune:
        return None, 0
    note = last.measure.sounds[-1]
    is_long = note.length >= stage.ticks_per_quarter
    return last if is_long and len(visits) >= _BARS_THAT_EARN_AN_ENDING else None, note.offset


def _style(stage: Stage, measure: Measure, setup: Setup) -> Style:
    meter = measure.meter
    is_own = bool(setup.gchord) and setup.gchord_meter == (meter.numerator, meter.denominator)
    pattern = setup.gchord if is_own else patterns.usual_backing(meter, stage.rhythm)
    cycle = measure.full * (setup.gchord_bars if is_own else 1)
    shift = setup.transpose + stage.options.transpose
    return Style(
        patterns.hits(pattern, cycle, stage.lilt(measure)) if setup.chords_on else (),
        cycle,
        is_own,
        setup.chord_types,
        shift + 12 * setup.bass_octave,
        shift + 12 * setup.chord_octave,
        setup.bass_velocity,
        setup.chord_velocity,
    )
