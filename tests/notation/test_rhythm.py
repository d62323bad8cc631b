import pytest
from support.music import hear, problems, tune, written

import abcplay
from abcplay.score.duration import ticks_per_quarter


def lengths(text):
    return " ".join(str(note.length) for note in hear(text, plain=True).notes)


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("C C2 C/ C/2 C// C/4 C3/ C3/8", "1 2 1/2 1/2 1/4 1/4 3/2 3/8"),
        ("C>D C<D C>>D C<<<D", "3/2 1/2 1/2 3/2 7/4 1/4 1/8 15/8"),
        ("[CE]>{g}!trill!D", "3/2 3/2 1/2"),
        ("[C2E2]3 [CE]/", "6 6 1/2 1/2"),
        ("(2CD (3CDE (4CDEF", "3/2 3/2 2/3 2/3 2/3 3/4 3/4 3/4 3/4"),
        ("(5CDEFG A", "2/5 2/5 2/5 2/5 2/5 1"),
        ("[M:6/8] (5CDEFG", "3/5 3/5 3/5 3/5 3/5"),
        ("(3:2:2C2D E (3::2C2D", "4/3 2/3 1 4/3 2/3"),
        ("(3Cz[CE] D", "2/3 2/3 2/3 1"),
        ("(3CD|E F", "2/3 2/3 2/3 1"),
        ("(3C>DE", "1 1/3 2/3"),
        ("C-C-|C D", "3 1"),
        ("[C-E][CG]", "2 1 1"),
        ("[CE]-[CE]", "2 2"),
        ("(CC)", "1 1"),
        ("C [L:1/8] C\nL:1/1\nC", "1 1/2 4"),
    ],
)
def test_lengths(body, expected):
    assert lengths(body) == expected


@pytest.mark.parametrize(("size", "time"), [(6, 2), (7, 2), (8, 3), (9, 2)])
def test_larger_tuplets(size, time):
    assert written(f"({size}{'C' * size} D").endswith(f"62@{time}+1")


def test_rests_and_spacers():
    assert written("z x y C2 | Z2 | X | D") == "60@2+2 62@16+1"


@pytest.mark.parametrize(
    ("meter", "length"),
    [
        ("2/4", "1/4"),
        ("3/4", "1/2"),
        ("C", "1/2"),
        ("C|", "1/2"),
        ("none", "1/2"),
        ("2+3/8", "1/4"),
    ],
)
def test_the_meter_gives_the_unit_length(meter, length):
    assert lengths(tune("C", f"M:{meter}")) == length


def test_an_additive_meter_has_whole_bars():
    assert problems(tune("CDEFGAB|CDEFGAB|C7|]", "M:(2+3+2)/8\nL:1/8")) == []


@pytest.mark.parametrize(
    ("header", "quarters_a_minute"),
    [
        ("Q:1/4=90", 90),
        ("Q:3/8=60", 90),
        ("Q:1/4 3/8 1/4 3/8=40", 200),
        ('Q:"Slow" 1/2=50', 100),
        ('Q:1/2=50 "Slow"', 100),
        ('Q:"Allegro"', 132),
        ("L:1/8\nQ:120", 60),
        ("Q:C=120\nL:1/8", 60),
        ("L:1/8\nQ:C3=40", 60),
        ("M:4/4", 100),
        ("M:6/8", 150),
        ("M:4/4\nR:Reel", 208),
        ("M:C|\nR:reel", 208),
        ("M:9/8\nR:Slip Jig", 174),
        ("M:4/4\nR:reel\nQ:1/4=60", 60),
    ],
)
def test_tempo(header, quarters_a_minute):
    assert hear(tune("C", header)).tempos() == [(0, quarters_a_minute)]


def test_tempo_and_speed_options_keep_later_changes_in_ratio():
    text = tune("C4|[Q:1/2=30]C4|", "M:4/4\nL:1/4\nQ:1/2=60")
    assert hear(text, tempo=80).tempos() == [(0, 160), (4, 80)]
    assert hear(text, tempo=80, speed=50).tempos() == [(0, 80), (4, 40)]


@pytest.mark.parametrize(
    ("body", "ticks"),
    [("C", 480), ("(7CDEFGAB", 3360), ("C/7 C/11", 32725), ("C/251 C/257", 64507)],
)
def test_ticks_per_quarter(body, ticks):
    assert ticks_per_quarter(abcplay.parse(tune(body))[0]) == ticks


def test_rounding_to_a_file_never_adds_up():
    last = hear("C/251 " * 251 + "C/257 " * 257 + "D", plain=True).notes[-1]
    assert (last.start, last.length) == (2, 1)
