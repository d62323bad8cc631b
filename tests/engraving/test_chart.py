"""Chord charts, read back from their text and their drawing."""

import re
import subprocess
import sys
from itertools import pairwise
from xml.etree.ElementTree import fromstring

import pytest
from support.music import score_of, tune

from abcplay.engraving.chart.build import make_chart
from abcplay.engraving.chart.drawing import chart_drawing
from abcplay.engraving.chart.text import chart_text
from abcplay.engraving.strips import whole_svg
from abcplay.score.harmony.suggest import with_chords
from abcplay.score.transposition import Transposition, transposition

CROWDED = '"Gm7b5"C"C#dim"C"F#m7(b9)"C"Bbmaj7"C|' + '"G"C4|' * 7


def chart_of(text, **move):
    score = score_of(text)
    return make_chart(score, transposition(score, **move))


def rows(text, width=60, **move):
    lines = chart_text(chart_of(text, **move), width).splitlines()[3:]
    return [" ".join(line.replace("_", "").split()) for line in lines if line]


def picture(text, width=24_000, remark=""):
    return fromstring(whole_svg(chart_drawing(chart_of(text), width, remark), 0, 900))


def bars_in(svg):
    return svg.findall(".//{*}g[@class='measure']")


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ('"G"C4|C4|"C"C2"D"C2|C4|C4|', ["| G | % | C D | D |", "| D ||"]),
        ('"G"C3"D"C|C"C"C3|', ["| G . . D | D C . . ||"]),
        ('"G"C3/"D"C/C2|', ["| G . . D . . . . ||"]),
        ('(3"G"CCC "D"C2|', ["| G D ||"]),
        ('"G"C4 "D"y|"G"C4|', ["| G D | G ||"]),
        ('"G"C4|"D"C2|"G"C4|', ["| G | D . | G ||"]),
        ('C4|"G""Em"C2"f#"C2|C4|"N.C."C4|', ["| | G(Em) G/F# | G/F# | N.C. ||"]),
        ('"G""^slowly"C4|"D7 Fine"C4|"G"C4!D.C.!|', ["Fine D.C. al Fine", "| G | D7 | G ||"]),
        # Pickups.
        ('C|"G"C3"D"C|"G"C"D"C2:||:C|"C"C4|C3:|', ["| G . . D | G D . . :|", "|: C | % :|"]),
        ('|:"D"C|"G"C4|C3:|', ["|: D | G | G . . :|"]),
        ('z3C|"G"C4|"D"C4|', ["| G | D ||"]),
        ('z3C|"G"C4|"D"C4:|', ["| | G | D :|"]),
        ('z4|"G"C4|"D"C4|', ["| | G | D ||"]),
        # The second ending goes on from the bar before the first.
        ('|:"G"C4|"C"C4|1"D"C4:|2C4|]', ["1. 2.", "|: G | C | D :| C ||"]),
        ('|::"G"C4::|', ["3 times", "|: G :|"]),
        ('P:A\n"G"C4|\nP:B\n"D"C4|', ["[A]", "| G |", "[B]", "| D ||"]),
        ('"G"C4|\nT:Trio\n"D"C4|', ["| G |", "[Trio]", "| D ||"]),
        ('"G"C4|[K:Ador][M:3/4]"Am"C3|', ["Key: A dorian, 3/4", "| G | Am ||"]),
        ('V:1\nC4|"D"C4|\nV:2\n"G"C4|"Bm"C2"A"C2|', ["| G | D A ||"]),
        ('V:1 transpose=-2\n"D"C4|', ["| C ||"]),
        ('%%MIDI transpose -12\n"Bb"C4|', ["| Bb ||"]),
        ('"G"C4|\n%%MIDI transpose 2\n"G"C4|', ["Key: D major", "| G | A ||"]),
    ],
)
def test_the_grid(body, expected):
    assert rows(body) == expected


def test_a_second_ending_stands_under_the_first():
    lines = chart_text(chart_of('|:"G"C4|C4|C4|1"D"C4:|2"A"C4|]'), 60).splitlines()
    assert lines[-4].index("1.") == lines[-2].index("2.") == lines[-1].index("|")


@pytest.mark.parametrize(("width", "count"), [(100, 8), (60, 4), (30, 2)])
def test_a_line_has_the_bars_that_fit(width, count):
    lines = chart_text(chart_of('"G"C4|' * 16), width).splitlines()[3:]
    assert {line.count("G") for line in lines} == {count}
    assert max(map(len, lines)) <= width


def test_crowded_bars_do_not_halve_the_other_lines():
    crowded, plain = '"Gm7b5"C"C#dim"C"F#m7(b9)"C"Bbmaj7"C/"Ebmaj7"C/|', '"G"C4|'
    body = crowded + plain * 6 + crowded + plain * 4
    lines = chart_text(chart_of(body), 80).splitlines()[3:]
    assert len(lines) == 3
    assert max(map(len, lines)) <= 80
    widths = [int(bar.find("{*}rect").get("width")) for bar in bars_in(picture(body, 18_000))]
    assert widths[0] > 9_000 > widths[1]
    assert widths[8:] == [4_500] * 4


def test_segno_and_coda_are_drawn_as_signs():
    svg = picture('!segno!"G"C4|C4!coda!|C4!D.S.!|]!coda!"D"C4|]')
    signs = [path.get("aria-label") for path in svg.iterfind(".//{*}path[@role]")]
    assert signs == ["Segno", "Coda"]


def test_a_tune_without_bar_lines_goes_into_lines():
    lines = rows(tune('"G"C4"D"C4' * 20, "M:none\nL:1/4"))
    assert lines[:-1] == ["| G | D | G | D |"] * 9


@pytest.mark.parametrize(
    ("key", "body", "move", "name", "expected"),
    [
        ("G", '"G"C2"D7/f#"C2|', {"tonic": "Bb"}, "Bb major", "| Bb F7/A ||"),
        ("Em", '"Em"C2"B7"C2|', {"semitones": 2}, "F# minor", "| F#m C#7 ||"),
        ("D", '"Hm"C2"B"C2|', {}, "D major", "| Hm B ||"),
        ("G", '"Sol"C2"Re7"C2|', {"semitones": 2}, "La major", "| La Mi7 ||"),
    ],
)
def test_transposing_and_namings(key, body, move, name, expected):
    assert rows(tune(body, key=key), **move) == [expected]
    assert chart_of(tune(body, key=key), **move).facts == [f"Key: {name}", "4/4"]


def test_a_tune_with_no_chords_has_no_chart_until_some_are_suggested():
    score = score_of('"^slowly"CEGE|FAcA|GBdB|c4|]')
    assert make_chart(score, Transposition()) is None
    chart = make_chart(with_chords(score), Transposition())
    assert chart.facts[-1] == "Suggested chords"
    assert chart.cells[0].slots[0].text == "C"


def test_each_drawn_bar_knows_its_source():
    text = tune('V:1\nD|"G"E4|F4|\nV:2\nG|A4|B4|')
    spans = [re.findall(r"(\d+)-(\d+)", bar.get("data-spans")) for bar in bars_in(picture(text))]
    music = ["".join(text[int(start) : int(end)] for start, end in bar) for bar in spans]
    assert music == ["D|E4|G|A4|", "F4|B4|"]


@pytest.mark.parametrize("width", [5_000, 12_000, 24_000, 60_000])
def test_drawn_chords_keep_apart_and_inside_their_bars(width):
    bars = bars_in(picture(CROWDED, width))
    names = [chord.get("aria-label") for chord in bars[0].findall("{*}g")]
    assert names == ["Gm7b5", "C#dim", "F#m7(b9)", "Bbmaj7"]
    for bar in bars:
        edges = [0]
        for text in bar.iterfind(".//{*}text"):
            edges += [int(text.get("x")), int(text.get("x")) + int(text.get("textLength"))]
        edges.append(int(bar.find("{*}rect").get("width")))
        assert all(left <= right + 1 for left, right in pairwise(edges))


def test_text_from_a_tune_stays_text():
    text = 'X:1\nT:<b>Tom</b> & \x1b[2J\nK:C\nP:<i>\n"G"C8|\n'
    texts = [each.text for each in picture(text, remark="<twice>").iterfind(".//{*}text")]
    assert texts[0] == "<b>Tom</b> & \ufffd[2J"
    assert texts[1].startswith("<twice>")
    assert "<i>" in texts
    assert "\x1b" not in chart_text(chart_of(text), 80, "\x1b[0m")


def test_a_chart_needs_no_heavy_library():
    code = "import sys, abcplay.engraving.chart.text, abcplay.engraving.chart.drawing\n"
    code += "print(*{'verovio', 'typst', 'numpy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == ""
