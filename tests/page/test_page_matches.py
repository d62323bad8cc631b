"""Going through a search's matches, further than the rows that were sent."""

from contextlib import closing

import pytest

from abcplay.collection.finder import Finder
from abcplay.page.matches import ROWS, open_match

COUNT = 2 * ROWS + 3


@pytest.fixture(scope="module")
def finder(tmp_path_factory):
    book = tmp_path_factory.mktemp("book") / "book.abc"
    titles = [f"{kind} {number:03}" for number in range(COUNT) for kind in ("Reel", "Jig")]
    book.write_text("".join(f"X:1\nT:{title}\nK:C\nC|\n\n" for title in titles))
    with closing(Finder([str(book)], None)) as finder:
        yield finder


def test_every_match_is_reached_in_order(finder):
    load = open_match(finder, ["jig", "", "", ""], 1, finder.tune(finder.paths[0], 4))
    assert load.first == 1
    assert [tune.title for tune in load.items] == [f"Jig {number:03}" for number in range(COUNT)]


@pytest.mark.parametrize("index", [0, COUNT])
def test_a_row_that_has_moved_still_opens_its_own_tune(finder, index):
    load = open_match(finder, ["jig", "", "", ""], index, finder.tune(finder.paths[0], 4))
    assert [tune.title for tune in load.items] == ["Jig 001"]
