"""Going through a search's matches, further than the rows that were sent."""

from contextlib import closing

import pytest
from support.bench import Bench

from abcplay.collection.finder import Finder
from abcplay.page.matches import ROWS, open_match, relist
from abcplay.transport.commands import Load, StepTune

COUNT = 2 * ROWS + 3


@pytest.fixture(scope="module")
def finder(tmp_path_factory):
    book = tmp_path_factory.mktemp("book") / "book.abc"
    titles = [f"{kind} {number:03}" for number in range(COUNT) for kind in ("Reel", "Jig")]
    book.write_text("".join(f"X:1\nT:{title}\nK:C\nC|\n\n" for title in titles))
    with closing(Finder([str(book)], None)) as finder:
        yield finder


def test_every_match_is_reached_in_order(finder):
    load = open_match(finder, ["jig", "", "", "", ""], finder.tune(finder.search().rows[3]))
    assert load.first == 1
    assert [tune.title for tune in load.items] == [f"Jig {number:03}" for number in range(COUNT)]


def test_a_row_that_has_left_the_list_still_opens_its_own_tune(finder):
    load = open_match(finder, ["reel", "", "", "", ""], finder.tune(finder.search().rows[3]))
    assert [tune.title for tune in load.items] == ["Jig 001"]


@pytest.mark.parametrize(
    ("text", "by", "title"),
    [
        ("jig", 1, "Jig 002"),
        ("jig", -1, "Jig 000"),
        ("reel", 1, "Reel 000"),
        ("reel", -1, "Jig 001"),
        ("waltz", 1, "Jig 001"),
        ("waltz", -1, "Jig 001"),
    ],
)
def test_next_and_previous_follow_the_list_on_the_screen(finder, text, by, title):
    bench = Bench("C4|")
    bench.transport.stays_at_end = True
    steps = [(0, Load([finder.tune(finder.search().rows[3])]))]
    steps += [(1, lambda state: relist(finder, [text, "", "", "", ""], state)), (2, StepTune(by))]
    bench.run(*steps, until=3)
    assert [bench.state_at(time).tune.title for time in (1.5, 2.5)] == ["Jig 001", title]
    assert len([at for at, m in bench.sent if m.type == "note_on" and 1 <= at < 2]) == 0
