"""Following the chord symbols of a voice through its playing order."""

from abcplay.notation import limits
from abcplay.performance.backing import patterns
from abcplay.performance.backing.voicing import Style, bar_player, stretches
from abcplay.performance.context import Context
from abcplay.performance.sequence import PatternBar
from abcplay.score.dynamics import USUAL_LEVEL
from abcplay.score.measures import Measure, Visit
from abcplay.score.midi.settings import MidiSettings
from abcplay.score.score import ScoredVoice
from abcplay.score.words.chord_symbols import SILENCE, Harmony

_BARS_THAT_EARN_AN_ENDING = 8

Part = list[tuple[int, PatternBar]]  # each bar's start, and its notes


def bass_and_chords(context: Context, voice: ScoredVoice) -> tuple[Part, Part]:
    measures, visits = voice.measures, voice.visits
    bass: Part = []
    chords: Part = []
    if not visits or not any(measure.chords for measure in measures):
        return bass, chords
    harmony = (
        SILENCE
        if context.is_whole_tune
        else _harmony_before(visits[0].measure, measures, voice.settings[0])
    )
    final_visit, final_offset = _final_note(context, visits)
    styled_settings, styled_meter = None, None
    notes = 0
    for visit, settings in zip(visits, voice.settings, strict=True):
        measure, start, _ = visit
        if settings is not styled_settings or measure.meter is not styled_meter:
            play_bar = bar_player(_style(context, measure, settings))
            styled_settings, styled_meter, cycle = settings, measure.meter, settings.gchord_bars
            played: dict[Measure, tuple[Harmony, tuple[PatternBar, PatternBar, Harmony]]] = {}
        earlier = played.get(measure)
        if not earlier or earlier[0] != harmony or visit is final_visit:
            level = measure.notes[0].level if measure.notes else USUAL_LEVEL
            held_from = final_offset if visit is final_visit else None
            phase = measure.phase + (measure.number - 1) % cycle * measure.full
            bar = play_bar(harmony, tuple(measure.chords), phase, measure.length, level, held_from)
            earlier = played[measure] = harmony, bar
        low, high, harmony = earlier[1]
        bass.append((start, low))
        chords.append((start, high))
        notes += len(low.notes) + len(high.notes)
        if notes > limits.NOTES:
            break  # the caller refuses it
    return bass, chords


def _harmony_before(first: Measure, measures: list[Measure], settings: MidiSettings) -> Harmony:
    """A passage may start under a chord that was written earlier."""
    harmony = SILENCE
    for measure in measures[: measures.index(first)]:
        harmony = stretches(harmony, tuple(measure.chords), measure.length, settings.chord_types)[
            -1
        ][2]
    return harmony


def _final_note(context: Context, visits: list[Visit]) -> tuple[Visit | None, int]:
    """Under a long last note, the backing holds one chord instead of vamping on."""
    last = next((visit for visit in reversed(visits) if visit.measure.length), None)
    if not last or not last.measure.notes or not context.is_whole_tune:
        return None, 0
    note = last.measure.notes[-1]
    is_long = note.length >= context.ticks_per_quarter
    return last if is_long and len(visits) >= _BARS_THAT_EARN_AN_ENDING else None, note.offset


def _style(context: Context, measure: Measure, settings: MidiSettings) -> Style:
    meter = measure.meter
    is_own = bool(settings.gchord) and settings.gchord_meter == (meter.numerator, meter.denominator)
    pattern = settings.gchord if is_own else patterns.usual_backing(meter, context.rhythm)
    cycle = measure.full * (settings.gchord_bars if is_own else 1)
    shift = settings.transpose + context.transpose
    return Style(
        patterns.hits(pattern, cycle, context.swing(measure)) if settings.chords_on else (),
        cycle,
        is_own,
        settings.chord_types,
        shift + 12 * settings.bass_octave,
        shift + 12 * settings.chord_octave,
        settings.bass_velocity,
        settings.chord_velocity,
    )
