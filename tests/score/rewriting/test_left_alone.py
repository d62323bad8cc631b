"""What transposing says that it has not moved."""

import pytest
from support.music import score_of

from abcplay.notation.book import Book
from abcplay.notation.source.source_text import Source
from abcplay.score.rewriting.left_alone import music_in_old_key, placed_chords


@pytest.mark.parametrize(
    ("texts", "named"),
    [
        ("G _Em ^(D7)", '"_Em"'),
        ("_G _D", '"_G"'),
        ("^A ^B _Bm", '"_Bm"'),
        ("^A ^B ^C", ""),
        ("^A1 ^A2 ^B1 ^[B] ^a", ""),
        ("^Fine _f ^N.C. Em (D7)", ""),
    ],
)
def test_placed_text_that_reads_as_chords_is_named_once(texts, named):
    score = score_of("".join(f'"{text}"C4|' for text in texts.split()))
    assert placed_chords(score).partition(" ")[0] == named


@pytest.mark.parametrize(
    ("below", "said"),
    [
        (
            "\nEF|\nGA|",
            "lines 6 to 7 was not transposed and is still in the old key, as a blank line",
        ),
        (
            "\nOr it may go:\n  EF|GA|",
            "line 7 was not transposed and is still in the old key, as it",
        ),
        ("\nPlay A|B as you like.\n% EF|\nN:GA|", None),
        ("V:1 EF|\n  GA|", None),
    ],
)
def test_music_that_is_not_part_of_the_tune_is_named(below, said):
    message = music_in_old_key(Book(Source(f"X:1\nT:t\nK:C\nCD|\n{below}")).tunes[0])
    assert said in message if said else message == ""
