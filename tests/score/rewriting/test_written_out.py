"""Repeats that are written out for a score editor, which has one set of signs for all voices."""

import pytest
from support.music import hear
from support.musicxml import heard
from support.process import SAMPLES

import abcplay
from abcplay.engraving.musicxml import musicxml_bytes
from abcplay.score.rewriting.written_out import written_out
from abcplay.score.score import make_score

HEAD = "X:1\nT:t\nM:2/4\nL:1/4\nK:C\n"


def score_of(text):
    return make_score(abcplay.parse(text)[0])


@pytest.mark.parametrize(
    "text",
    [
        (SAMPLES / "round.abc").read_text(),
        HEAD + "V:1\n|:F G|[K:D]F A:|\nV:2\nC2|D2|E2|F2|]\n",
        HEAD + "V:1\n|:c d|1 e2:|2 f2|]\nV:2\n|:C2|D2:|\n",
    ],
    ids=["round", "key", "endings"],
)
def test_voices_that_repeat_apart_read_back_to_the_same_notes(text, tmp_path):
    def notes(played):
        return sorted((note.start, note.pitch, note.length) for note in played.notes)

    abcplay.write(abcplay.parse(text)[0], tmp_path / "tune.musicxml")
    data = (tmp_path / "tune.musicxml").read_bytes()
    assert notes(heard(data)) == notes(hear(text, plain=True))


def test_voices_that_repeat_together_keep_their_signs():
    score = score_of(HEAD + "V:1\n|:c d|e2:|f2|]\nV:2\n|:C2|D2:|\n")
    assert written_out(score) is score


def test_a_bar_of_rest_that_is_too_long_reads_back_as_long():
    data = musicxml_bytes(score_of(HEAD + "C2|z4|D2|\n"))
    assert [note.start for note in heard(data).notes] == [0, 6]
