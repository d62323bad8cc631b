"""The drones of bagpipes and of `%%MIDI drone`."""

from collections.abc import Iterator

from abcplay.performance.sequence import PatternNote
from abcplay.score.score import ScoredVoice


def drone_notes(voice: ScoredVoice, transpose: int) -> Iterator[PatternNote]:
    spans: list[tuple[int, int, tuple[int, ...], int]] = []
    for (measure, start, _), settings in zip(voice.visits, voice.settings, strict=True):
        if settings.drone_on and measure.length:
            end, shift = start + measure.length, transpose + settings.transpose + measure.transpose
            if spans and spans[-1][1:] == (start, settings.drone, shift):
                start = spans.pop()[0]
            spans.append((start, end, settings.drone, shift))
    for start, end, (_, first, second, first_velocity, second_velocity), shift in spans:
        yield start, end, first + shift, first_velocity
        yield start, end, second + shift, second_velocity
