"""Sets under their names, and the editions of one list."""

import re

import pytest
from support.printing import boxes, listed, needs_poppler, pages_of, printed, reel, sung

pytestmark = [needs_poppler, pytest.mark.usefixtures("kept_workers")]


def a_set(name, *lengths):
    times = (f"%%abcplay:times {n}\n" for n in (3, 2, 1))
    tunes = (sung(f"{name}{n}", lines, next(times)) for n, lines in enumerate(lengths))
    return f"%%abcplay:set {name} set\n\n{''.join(tunes)}"


def test_each_set_starts_a_page_and_a_long_one_has_two_that_face(cli):
    text = a_set("Jig", 1, 1, 1) + a_set("Air", 1) + a_set("Reel", 8, 8, 4) + "%%abcplay:set\n\n"
    pages = printed(cli, text + sung("Alone", 1), "--title", "Band Book")
    _, contents, jigs, airs, empty, left, right, alone, index = pages
    assert re.findall(r"Jig set|Jig\d \(.*\)", jigs) == [
        *("Jig set", "Jig0 (3 times)", "Jig1 (twice)", "Jig2 (once)")
    ]
    assert "Air set" in airs and "needs no turn" in empty and "needs no turn" not in left
    assert "Reel set" in left and "Reel2" in right and "Alone\n" in alone
    tunes = [("Jig0", 3), ("Jig1", 3), ("Jig2", 3), ("Air0", 4)]
    tunes += [("Reel0", 6), ("Reel1", 7), ("Reel2", 7), ("Alone", 8)]
    assert [entry for entry in listed(contents) if "set" not in entry[0]] == tunes
    assert [listed(contents)[n] for n in (0, 4, 6)] == [
        *(("Jig set", 3), ("Air set", 4), ("Reel set", 6))
    ]
    assert listed(index) == sorted(tunes)


def test_a_set_of_one_page_has_its_title_as_a_heading(cli):
    (page,) = printed(cli, sung("One", 2) + sung("Two", 2), "--set", "--title", "Our Set")
    assert page.strip().startswith("Our Set") and page.count("Our Set") == 1
    front, left, _ = printed(cli, sung("One", 12) + sung("Two", 12), "--set", "--title", "Our Set")
    assert front.strip() == "Our Set" and "One" in left


def test_a_transposed_copy_says_so_on_each_page_and_keeps_the_page_numbers(cli):
    tall = "%%abcplay:set Tall\n\n" + reel("High", "c'8|c'8|\n" * 19)
    text = tall + a_set("Jig", 1)
    assert len(printed(cli, tall, "--transpose", 12)) == 2  # with no numbers to keep
    plain = printed(cli, text, "--title", "Book")
    moved = printed(cli, text, "--title", "Book", "--transpose", 12)
    assert (
        listed(moved[1])
        == listed(plain[1])
        == [("Tall", 3), ("High", 3), ("Jig set", 4), ("Jig0", 4)]
    )
    assert all("Transposed up 12 semitones" in page for page in moved)
    assert "Transposed" not in "".join(plain)


def test_a_copy_that_cannot_keep_the_page_numbers_says_so(cli):
    text = "%%abcplay:set Tall\n\n" + reel("High", "c'8|c'8|\n" * 19) + a_set("Jig", 1)
    printed(cli, text, "--transpose", 36, says="`Tall` takes more pages when transposed")


@pytest.mark.parametrize("zoom", [50, 120, 200])
def test_zoom_sets_the_size_and_breaks_lines_anew(cli, zoom):
    def height_and_right(*flags):
        printed(cli, reel("Sized", "ABcd efga|" * 6 + "\n" + "ABcd efga|" * 6), *flags)
        found = boxes("book.pdf")
        return found["Sized"][3] - found["Sized"][1], max(box[2] for box in found.values())

    (usual, _), (height, right) = height_and_right(), height_and_right("--zoom", zoom)
    assert height / usual == pytest.approx(zoom / 100, 0.02) and right < 200


def test_a_set_keeps_the_place_of_a_tune_that_is_left_out(cli, tmp_path):
    (tmp_path / "in.abc").write_text(a_set("Jig", 1) + reel("Bare", "C8|\n") + reel("Last"))
    assert cli("in.abc", "--chart", "-o", "chart.pdf").status == 1
    (page,) = pages_of("chart.pdf")
    assert re.search(r"(?s)Jig0 \(3 times\).*Bare \(once\) has no chart.*Last \(once\)", page)


def test_charts_share_a_page_and_a_tune_with_no_chords_is_named(cli, tmp_path):
    text = "%%newpage\n".join(reel(f"Reel {n}") for n in "123") + reel("Bare", "C8|\n")
    (tmp_path / "in.abc").write_text(text)
    _, _, err = cli("in.abc", "--chart", "--transpose", "E", "-o", "chart.pdf")
    (page,) = pages_of("chart.pdf")
    assert re.findall(r"Reel \d", page) == ["Reel 1", "Reel 2", "Reel 3"]
    assert "Transposed to E" in page and "B" in page.split() and "G" not in page.split()
    assert "Bare" in err and "--auto-chords" in err
