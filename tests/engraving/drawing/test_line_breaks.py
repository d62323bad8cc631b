from itertools import pairwise

import pytest
from support.drawings import bars_on_each_line, groups, musicxml, on_page, text_of

from abcplay.engraving.drawing.draw import answer

REEL, JIG = "M:4/4\nL:1/8", "M:6/8\nL:1/8"


def ends_of_lines(page):
    lines = (groups(system, "staff")[-1][0] for system in groups(page, "system"))
    return [round(on_page(line, float(line.get("d").split()[2][1:]))[0], -2) for line in lines]


def scale_of(page):
    return on_page(groups(page, "system")[0])[2]


def closest_heads(page):
    """From one to the next, in widths of a head."""
    gaps = []
    for system in groups(page, "system"):
        heads = [on_page(head[0]) for head in groups(system, "notehead")]
        gaps += [(b[0] - a[0]) / (314 * a[2]) for a, b in pairwise(heads)]
    return min(gaps)


def test_lines_break_as_written_after_a_repeat_too(draw):
    line = "C D E F | G A B c | C D E F | G A B c | G A B c"
    page = draw(f"|: {line} :|\n|: {line} |1 c4 :|2 C4 ||\n{line} |]")
    assert bars_on_each_line(page) == [5, 7, 5]


@pytest.mark.parametrize("short", [1, 2, 3])
def test_a_short_line_stays_a_line(draw, short):
    line = "GAB c2d|" * 4 + "\n"
    assert bars_on_each_line(draw(line + "GAB c2d|" * short + "\n" + line, JIG)) == [4, short, 4]


def test_nine_bars_of_a_jig_fit_at_full_size(draw):
    page = draw(("D3|" + '"G"G3 A2B|"Em"B2A G2E|' * 4 + "\n") * 2, JIG, "G")
    assert (bars_on_each_line(page), scale_of(page)) == ([9, 9], 1)


def test_the_staff_shrinks_a_little_to_keep_a_full_line(draw):
    page = draw(("FAdf ecAG|" * 8 + "\n") * 2, REEL, "A")
    assert bars_on_each_line(page) == [8, 8]
    assert 0.8 <= scale_of(page) < 1
    assert closest_heads(page) > 1.05


@pytest.mark.parametrize(
    ("bars", "width", "lines"), [(12, 900, [4, 4, 4]), (16, 1300, [8, 8]), (4, 360, [2, 2])]
)
def test_a_line_that_is_too_long_is_shared_evenly(draw, bars, width, lines):
    page = draw(("FAdf ecAG|" * bars + "\n") * 2, REEL, width=width)
    assert (bars_on_each_line(page), scale_of(page)) == (lines * 2, 1)


def test_a_tune_typed_on_one_line_breaks_before_the_pickup_of_a_part(draw):
    part = "|:D|" + "GAB cBA|" * 6 + "G3 G2:|"
    assert bars_on_each_line(draw(part * 2, JIG, width=1150)) == [8, 8]


def test_a_bar_on_each_line_of_the_file_is_no_layout(draw):
    assert bars_on_each_line(draw("FAdf ecAG|\n" * 16, REEL)) == [4, 4, 4, 4]


def test_lines_fill_the_width_but_for_a_last_one_that_is_short(draw):
    first, second, last = ends_of_lines(draw("CDEF|" * 6 + "\n" + "CDEF|" * 4 + "\nC4|]"))
    assert first == second == 21200
    assert last < 6000


@pytest.mark.parametrize(
    "body",
    [
        "C8|C8|C8|C4 F4-|\n" + "FAdf ecAG|" * 7,  # a tie from an empty line to a full one
        "FAdf ecAG|" * 6 + 'FAdf ecA"^a long remark on the very last note of it"G|\nC8|',
        "FAdf ecAG|" * 7 + "\n[K:F#][M:2/2]C8|",
        "^F_A=d^f _e^c=A^G|" * 6 + "\nC8|",
        "FAdf ecAG|" * 40 + "\nC8|",
        "FAdf ecAG " * 12 + "|\nC8|",
    ],
)
def test_heads_never_touch_and_no_line_leaves_the_page(draw, body):
    page = draw(body, REEL)
    assert closest_heads(page) > 1.05
    assert max(ends_of_lines(page)) <= 21200


def test_a_line_that_starts_with_a_pickup_has_a_bar_number(draw):
    line = "C | D E F G | D E F G | D E F G | D E F G | D E F ||\n"
    assert [text_of(n) for n in groups(draw(line * 2), "mNum") if text_of(n)] == ["6"]


STRAIN = "|:D|" + "GAB cBA|" * 4 + "\n" + "GAB cBA|" * 3 + "G3 G2:|\n"
WITH_ENDINGS = "|:" + "GAB cBA|" * 4 + "\n" + "GAB cBA|" * 3 + "1 G3 GFE:|2 G6||\n"


@pytest.mark.parametrize(
    ("body", "zoom", "lines"),
    [
        (STRAIN * 2, 50, [18]),
        (STRAIN * 2, 80, [9, 9]),
        (STRAIN * 2, 150, [5, 4, 5, 4]),
        (STRAIN, 300, [3, 2, 2, 2]),
        (WITH_ENDINGS * 2, 150, [4, 5, 4, 5]),
        (WITH_ENDINGS, 300, [2, 2, 2, 3]),
    ],
)
def test_zoomed_lines_break_anew_by_phrases(body, zoom, lines):
    strips = answer(musicxml(body, JIG).decode(), 2_034_300 // zoom, False, False).strips
    staves = [strip.markup for strip in strips if "system" in strip.markup]
    assert [staff.count('class="measure"') for staff in staves] == lines
    assert all("scale(1.0000)" in staff for staff in staves)
