"""Going on after a save, from just before the first bar that it changed."""

from abcplay.notation.ast import Change, Syllable
from abcplay.notation.book import Tune
from abcplay.score.measures import Event, Measure
from abcplay.score.score import Score
from abcplay.score.words.tempo_words import TempoWords
from abcplay.setlist.preparing import score_of
from abcplay.transport.playlist import version_among
from abcplay.transport.steering.controls import Controls
from abcplay.transport.versions import Attempt


def go_on_after_save(
    saved: Attempt, controls: Controls, played: tuple[Attempt, Controls] | None, before: list[Tune]
) -> None:
    """`played` is the last that could be played, and `before` the tunes as they were."""
    known = _scores_by_tune(played[0]) if played else {}
    is_same = any(version_among(known, tune) for tune in saved.request.tunes)
    if played and is_same:
        controls.take_up(played[1])
    elif played:
        controls.set_paused(played[1].sequencer.paused)
    if is_same and controls.sequencer.paused:
        return
    entries = zip(saved.request.tunes, saved.prepared, strict=True)
    playable = [(tune, prepared.score) for tune, prepared in entries if prepared.sequence]
    for index, (tune, score) in enumerate(playable):
        earlier = version_among(known, tune) or version_among(before, tune)
        old = earlier and (known.get(earlier) or score_of(earlier, saved.request.settings))
        if (number := _first_changed_bar(old, score) if old else 0) is not None:
            controls.go_before(index, number)
            return


def _scores_by_tune(made: Attempt) -> dict[Tune, Score]:
    return dict(zip(made.request.tunes, made.scores, strict=True))


def _first_changed_bar(old: Score, new: Score) -> int | None:
    numbers = []
    for index, voice in enumerate(new.voices):
        before = [_music(bar, old) for each in old.voices[index : index + 1] for bar in each.bars]
        for at, bar in enumerate(voice.bars):
            is_cut_short = at == len(voice.bars) - 1 and at < len(before) - 1
            if is_cut_short or before[at : at + 1] != [_music(bar, new)]:
                numbers.append(bar.number)
                break
    return min(numbers, default=None)


def _music(bar: Measure, score: Score) -> object:
    """All that can be heard of a bar, without its place in the file."""
    quarter = score.ticks_per_quarter
    return (
        bar.length / quarter,
        [
            (n.offset / quarter, n.length / quarter, n.pitch, n.written.tied, n.level, n.slurred)
            for n in bar.notes
        ],
        [note.embellishment for note in bar.notes],
        [(offset / quarter, text) for offset, text, _ in bar.chords],
        [_meaning(event) for _, event in bar.events],
        (bar.opening and bar.opening.opens, (bar.closing and bar.closing.closes) or 0),
        (bar.ending and bar.ending.passes, bar.part and bar.part.text),
    )


def _meaning(event: Event) -> object:
    if isinstance(event, Syllable):
        return event.text
    if isinstance(event, Change):
        return event.value
    return event if isinstance(event, TempoWords) else type(event)
