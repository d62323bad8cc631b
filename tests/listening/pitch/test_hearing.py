import numpy as np
import pytest
from support.takes import RATE, in_a_row, sound_of

from abcplay.listening.pitch.hearing import Hearing


def notes_in(sound, block=None):
    hearing, notes = Hearing(RATE), []
    for start in range(0, len(sound), block or len(sound)):
        settled, unsettled = hearing.feed(sound[start : start + (block or len(sound))])
        notes += settled
    return [note for note in notes + unsettled if note.length > 0.06]


@pytest.mark.parametrize(
    ("pitches", "harmonics"),
    [([40, 43, 45, 44], 8), ([62.3, 63.3, 69.3, 57.3], 5), ([86, 98, 97, 91], 1)],
    ids=["a bass", "a sharp fiddle", "a whistle"],
)
def test_pitches_and_times(pitches, harmonics):
    take = in_a_row([None, *pitches])
    notes = notes_in(sound_of(take, harmonics=harmonics))
    assert [note.pitch for note in notes] == pytest.approx(pitches, abs=0.25)
    assert [note.start for note in notes] == pytest.approx([n[0] for n in take], abs=0.035)


@pytest.mark.parametrize("block", [100, 1777])
def test_the_size_of_a_block_changes_nothing(block):
    sound = sound_of(in_a_row([62, 64, None, 66, 67], 0.13))
    whole, in_blocks = ([note[:2] for note in notes_in(sound, size)] for size in (None, block))
    assert len(whole) == 4
    assert in_blocks == whole


def test_a_drone_is_soon_not_heard():
    take = in_a_row([None] * 12 + [69, 71, 73, 76])
    notes = notes_in(sound_of(take, seconds=4) + 1.5 * sound_of([(0, 4, 50)], seconds=4))
    assert [round(note.pitch) for note in notes if note.start > 2.9] == [69, 71, 73, 76]


def test_noise_has_no_clear_note():
    noise = np.random.default_rng(1).normal(0, 0.1, 3 * RATE).astype(np.float32)
    assert [note for note in notes_in(noise) if note.clarity > 0.23] == []
