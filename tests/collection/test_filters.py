import pytest

from abcplay.collection.filters import choose_by_filters, key_name, meter_name
from abcplay.collection.index import Music
from abcplay.errors import AbcplayError


def passes(field, wanted, written):
    tune = Music(None, 0, "", "C", "none", b"")._replace(**{field: written})
    return bool(choose_by_filters([tune], [(field, (wanted,))], lambda problem: None))


@pytest.mark.parametrize(
    ("wanted", "fitting", "others"),
    [
        ("jig", ["Jig", "jigg", "Double Jig", "march, jig"], ["slip jig", "single jig", ""]),
        ("double jig", ["jig", "double jig"], ["slip jig"]),
        ("Slip Jigs", ["slip jig", "slipjig", "hop jig"], ["jig"]),
        ("hornpipe", [".Hornpipe", "reel/hornpipe"], ["reel", "triple hornpipe"]),
        ("slow air", ["Slow Air", "air (slow)"], ["air", "slow reel"]),
        ("waltz", ["Valse"], ["mazurka"]),
        ("quickstep", ["Quick Step"], ["step", ""]),
        ("bourrées", ["Bourree a 3 temps"], ["maggot"]),
        ("?", [], ["", "jig"]),
    ],
)
def test_rhythms(wanted, fitting, others):
    assert [text for text in fitting + others if passes("rhythm", wanted, text)] == fitting


@pytest.mark.parametrize(
    ("name", "spellings"),
    [
        ("EDor", ["Edor", "E dorian", "e Dorian", "EDOR"]),
        ("D", ["d", "Dmaj", "D major", "D ionian"]),
        ("Bm", ["bm", "B minor", "Bmin", "b aeolian"]),
        ("Bb", ["bb", "B flat", "B♭", "B-flat major"]),
        ("F#m", ["f#m", "F sharp minor"]),
        ("HP", ["Hp"]),
    ],
)
def test_keys(name, spellings):
    assert {key_name(text) for text in spellings} == {name}


@pytest.mark.parametrize(
    ("wanted", "fitting", "others"),
    [
        ("c|", ["C|", "2/2"], ["C", "2/4"]),
        ("4 / 4", ["C", "4/4"], ["C|", "none"]),
        ("6/8", ["6/8"], ["3/4"]),
        ("7/8", ["7/8", "2+2+3/8"], []),
        ("2+2+3/8", ["(2+2+3)/8"], ["7/8", "3+2+2/8"]),
        ("none", ["none"], ["4/4"]),
    ],
)
def test_meters(wanted, fitting, others):
    name = meter_name(wanted)
    assert [text for text in fitting + others if passes("meter", name, text)] == fitting


@pytest.mark.parametrize("text", ["", "H", "Dmaybe", "Ado", "6", "6/0", "6/8x", "99999/8"])
@pytest.mark.parametrize("read", [key_name, meter_name])
def test_what_is_neither_key_nor_meter_is_refused(read, text):
    with pytest.raises(AbcplayError, match="write it like"):
        read(text)
