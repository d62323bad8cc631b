import pytest

from abcplay.listening.marking.marks import Mark
from abcplay.listening.marking.summary import summarize
from abcplay.listening.part import PartNote


@pytest.mark.parametrize(
    ("counts", "answer", "share"),
    [
        ({"right": 99, "late": 1}, "easy", 0.99),
        ({"right": 92, "wrong": 8}, "good", 0.92),
        ({"right": 100, "extra": 20}, "hard", 1),
        ({"right": 60, "wrong": 40}, "again", 0.6),
        ({"right": 50, "missed": 50}, "again", 1),  # it broke off half way
        ({"right": 30, "unclear": 70}, None, 1),
        ({"missed": 100}, None, 0),
    ],
)
def test_the_marks_suggest_the_answer_to_a_review(counts, answer, share):
    note = PartNote(0, 1, (60,))
    summary = summarize([Mark(note, each) for each, n in counts.items() for _ in range(n)])
    assert (summary.answer, summary.share) == (answer, share)
