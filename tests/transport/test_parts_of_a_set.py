"""The mixer in a set whose tunes differ in their voices."""

import pytest
from support.bench import Bench

from abcplay.transport.commands import ChoosePart, SetLevel, ToggleSolo

IN_VOICES = "V:1\nc4|\nV:2\nG4|\nV:3\nE4|\nV:4\nC4|"
IN_CHORDS = "V:1\n[Gc]4|\nV:2\n[CE]4|"
PLAIN = '"F"d4|'
DUET = "V:Flute\nb4|\nV:Harp\nB4|"
NAMES = ["Soprano", "Alto", "Tenor", "Bass", "Flute", "Harp", "Backing"]


def played(*commands):
    bench = Bench(IN_VOICES, IN_CHORDS, PLAIN, DUET, is_set=True, plain=False)
    bench.run(*((1 + number / 2, command) for number, command in enumerate(commands)), until=17)
    assert [part.name for part in bench.state_at(3).parts] == NAMES
    return bench


@pytest.mark.parametrize(
    ("name", "pitches"), [("Alto", {67, 74}), ("Bass", {60, 74}), ("Harp", {74, 71})]
)
def test_a_solo_is_of_one_part_throughout(name, pitches):
    bench = played(ToggleSolo(NAMES.index(name)))
    assert {m.note for at, m in bench.sent if at > 3 and m.type == "note_on"} == pitches
    assert [part.name for part in bench.state_at(3).parts if part.is_solo] == [name]


def test_the_backing_has_a_bass_that_is_not_the_choirs():
    parts = played(SetLevel(NAMES.index("Backing"), 50)).state_at(3).parts
    assert [part.name for part in parts if part.level == 50] == ["Backing"]


def test_my_part_is_in_front_throughout():
    volumes, in_front = {}, []
    for at, message in played(ChoosePart(NAMES.index("Alto"))).sent:
        if message.is_cc(7):
            volumes[message.channel] = message.value
        elif message.type == "note_on" and at > 3 and volumes[message.channel] == 115:
            in_front.append(message.note)
    assert in_front == [67, 74]
