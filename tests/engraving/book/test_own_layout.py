"""A file's own text, breaks and sizes, on paper."""

import re

import pytest
from support.printing import boxes, inked_rows, needs_poppler, poppler, printed, reel, sung

pytestmark = [needs_poppler, pytest.mark.usefixtures("kept_workers")]


def words_of(pages):
    return [re.findall(r"[A-Z][a-z]+\d|line\d+", page) for page in pages]


def test_text_and_breaks_stand_where_they_are_typed(cli):
    body = "C8|C8|\nw:line0\n%%center Mid1\n%%newpage\nC8|C8|\nw:line1\n%%text End1\n"
    text = "%%center Top1\n\n" + reel("Tune1", body, more="%%text Head1\n")
    text += f"%%text Gap1\n%%newpage\n%%newpage\n\n{sung('Tune2', 1)}%%text Last1\n%%newpage\n"
    assert words_of(printed(cli, text)) == [
        ["Top1", "Head1", "Tune1", "line0", "Mid1"],
        ["line1", "End1", "Gap1"],
        ["Tune2", "line0", "Last1"],
    ]
    found = boxes("book.pdf")
    assert found["Head1"][0] == pytest.approx(16, abs=0.5)
    assert (found["Top1"][0] + found["Top1"][2]) / 2 == pytest.approx(105, abs=0.5)


def test_breaks_above_the_first_staff_take_the_title_with_them(cli):
    body = "%%newpage\n%%newpage\n%%text Odd1 \uffff\nC8|C8|\n"
    pages = printed(cli, sung("Tune1", 1) + reel("Tune2", body))
    assert words_of(pages) == [["Tune1", "line0"], ["Tune2", "Odd1"]]


def test_a_heading_goes_to_the_next_page_with_its_tune(cli):
    pages = printed(cli, f"{sung('Tune1', 7)}%%center Jigs1\n\n{sung('Tune2', 7)}")
    assert [page[0] for page in words_of(pages)] == ["Tune1", "Jigs1"]


def test_a_skip_a_rule_and_a_scale_have_the_sizes_of_abcm2ps(cli):
    text = "%%vskip 8cm\n%%text Small\n%%sep 2cm 2cm 5cm\n%%scale 1.5\n%%text Large\n\n"
    printed(cli, text + sung("Tune", 1))
    (_, top, _, bottom), (_, under, _, end) = map(boxes("book.pdf").get, ["Small", "Large"])
    assert top == pytest.approx(15 + 80 * 0.75, abs=4)
    assert end - under == pytest.approx(2 * (bottom - top), 0.02)
    between = inked_rows("book.pdf", 1)[round(bottom) + 1 : round(under)]
    assert 0 < sum(between) <= 2 and between.index(True) == pytest.approx(16, abs=2)


def test_long_text_is_justified_and_goes_on_over_pages(cli):
    words = [f"Word{n}" for n in range(1500)]
    text = "%%begintext justify\n" + "\n".join(words) + "\n%%endtext\n%%newpage\n\n"
    pages = printed(cli, text + sung("Tune", 1) * 10)
    assert re.findall(r"Word\d+", "".join(pages)) == words
    assert "Word0" in pages[0] and "Contents" in pages[3].title()  # after the file's own preface
    rights = [box[2] for word, box in boxes("book.pdf").items() if word.startswith("Word")]
    assert max(rights) < 194.5 and sum(right > 193.5 for right in rights) > 100


def test_landscape_turns_the_pages_from_there_on(cli):
    printed(cli, f"{sung('One', 1)}%%landscape 1\n\n{sung('Two', 1)}")
    sizes = re.findall(r"size: +(\d+)\S* x (\d+)", poppler("pdfinfo", "-l", 2, "book.pdf").decode())
    assert sizes == [("595", "841"), ("841", "595")]


def test_other_programs_code_is_named_and_never_read_and_bad_values_print(cli, tmp_path):
    (tmp_path / "a.eps").write_text("Secret1")
    text = "%%EPS a.eps\n%%postscript (Secret2) show\n%%beginsvg\n<text>Secret3</text>\n%%endsvg\n"
    text += "%%scale 1000\n" + "%%vskip 29cm\n" * 300 + "%%newpage\n\n"
    says = "(?s)book.abc:6: `%%scale 1000`.*leaves out %%EPS, %%postscript, %%beginsvg\n"
    assert words_of(printed(cli, text + sung("Tune1", 1), says=says)) == [["Tune1", "line0"]]
