import pytest
from support.music import hear, problems, tune

TIMED = "M:4/4\nL:1/4\nQ:1/4=100"


@pytest.mark.parametrize(
    ("text", "tempos"),
    [
        (tune('"Largo"C4|"_Allegro con brio"D4|"^Tempo I"E4|'), [(0, 50), (4, 132), (8, 50)]),
        (tune('G|"^Largo"C4|'), [(0, 50)]),
        (tune('G|"^Largo"C4|"^slow in the MS"D4|', TIMED), [(0, 100)]),
        (tune('C4|[Q:1/4=60]"^Presto"D4|', TIMED), [(0, 100), (4, 60)]),
        (tune('C4|"^meno mosso"D4|"^a tempo"E4|', TIMED), [(0, 100), (4, 85), (8, 100)]),
        (tune('V:1\nC4|D4|\nV:2\nE4|"^\u2669=80"F4|', TIMED), [(0, 100), (4, 80)]),
        (tune('C4|"^rit."D4|', TIMED), [(0, 100)]),
        (tune('C4|"^Slow"D4|"^a tempo"E4|', TIMED), [(0, 100), (4, 66), (8, 100)]),
        (tune('C8|"^Fast"D8|"^Slow"E8|', "R:reel\nM:4/4"), [(0, 208), (4, 260), (8, 127.1)]),
        (tune('"^Not too fast"C4|[Q:"Nicht zu langsam"]D4|'), [(0, 104)]),
        (tune('"^Presto"C8|', "M:C|"), [(0, 246.4)]),
        (
            tune("C[Q:&#9833;=70]D[Q:quarter=80 gently]E", "L:1/4\nQ:1/4=60\u201370"),
            [(0, 60), (1, 70), (2, 80)],
        ),
        (tune("C", 'Q:"Lively" \u2669. = 60'), [(0, 90)]),
        (tune("C[Q:\U0001d15e=40]D", "L:1/4\nQ:\u266a=120"), [(0, 60), (1, 80)]),
        (tune("C", 'Q:"a \\"slow\\" 3" 1/4=70'), [(0, 70)]),
    ],
)
def test_tempos_in_the_plain_form(text, tempos):
    assert hear(text, plain=True).tempos() == tempos


@pytest.mark.parametrize(
    ("body", "at_the_end"),
    [
        ('C4|"^rall."D4|E4||F4|', 70),
        ('C4|"poco rit"D4|E4|[Q:1/4=100]F4|', 85),
        ('C4|!accel!D4|E4|"^a tempo"F4|', 130),
        ('C4|[Q:"rit."]D4|E4|[Q:"a tempo"]F4|', 70),
        ('V:1\nC4|"^rit."D4|E4||F4|\nV:2\nC4|"^rit."D4|E4||F4|', 70),
    ],
)
def test_a_gradual_change_runs_to_its_end_and_the_tempo_comes_back(body, at_the_end):
    heard = hear(tune(body, TIMED))
    rates = [heard.tempo_at(beat + 0.75) for beat in range(3, 12)]
    assert (rates[0], rates[-1], heard.tempo_at(12)) == (100, at_the_end, 100)
    assert rates == sorted(set(rates), reverse=at_the_end < 100)
    assert problems(tune(body, TIMED)) == []


def test_a_repeat_starts_in_time_and_slows_again():
    heard = hear(tune('|:C4|"^rit."D4:|', TIMED))
    assert [heard.tempo_at(beat) for beat in (7.5, 8, 15.5)] == [70, 100, 70]


@pytest.mark.parametrize(
    ("rhythm", "meter", "quarters"),
    [
        ("Quick Step", "2/4", 120),
        ("retreat march", "3/4", 88),
        ("triple hornpipe", "3/2", 208),
        ("Highland", "4/4", 172),
        ("Scottish reel", "4/4", 208),
        ("bourr\\'ee \u00e0 3 temps", "3/8", 108),
        ("Bourr\u00e9e", "2/4", 126),
        ("an-dro", "4/4", 188),
        ("hanter dro", "3/4", 96),
        ("gavotte", "4/4", 152),
        ("cotillion", "6/8", 168),
        ("morris", "4/4", 160),
        ("Walzer", "3/4", 138),
        ("Slow March", "4/4", 70),
    ],
)
def test_rhythms(rhythm, meter, quarters):
    assert hear(tune("C", f"R:{rhythm}\nM:{meter}")).tempos() == [(0, quarters)]
