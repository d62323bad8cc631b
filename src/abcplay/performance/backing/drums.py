"""The pattern of `%%MIDI drum`."""

from abcplay.notation import limits
from abcplay.performance.backing import patterns
from abcplay.performance.context import Context
from abcplay.performance.sequence import PatternNote
from abcplay.score.score import ScoredVoice


def drum_notes(context: Context, voice: ScoredVoice) -> list[PatternNote]:
    notes: list[PatternNote] = []
    bars, playing = 0, None
    for (measure, start, _), settings in zip(voice.visits, voice.settings, strict=True):
        if not (settings.drums_on and measure.length):
            continue
        if playing != (settings.drum, settings.drum_notes):
            bars, playing = -1 if measure.phase else 0, (settings.drum, settings.drum_notes)
        elif not measure.phase:
            bars += 1
        cycle = measure.full * settings.drum_bars
        pattern = patterns.hits(settings.drum, cycle, context.swing(measure))
        phase = measure.phase + bars * measure.full
        for on, off, index in patterns.hits_within(pattern, cycle, phase, measure.length):
            notes.append((start + on, start + off, *settings.drum_notes[index]))
        limits.check(len(notes), limits.NOTES, "notes as played")
    return notes
