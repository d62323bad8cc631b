import pytest
from support.music import sequence_of

from abcplay.export.html.notes import notes_of_tracks


def notes(text, **options):
    return notes_of_tracks(sequence_of(text, tempo=60, **options))[0]


def test_the_pedal_holds_notes_until_it_is_let_up():
    first, second, after = notes("!ped!.C.D !ped-up!z .E|")
    assert first.end == second.end == pytest.approx(2, abs=0.05)
    assert after.end - after.start < 0.7


def test_a_pedal_that_stays_down_holds_a_key_only_until_it_is_struck_again():
    played = notes("%%MIDI control 64 127\n.C.D.C.E|")
    assert [note.end for note in played] == [2, 4, 4, 4]


def test_a_microtone_is_its_neighbour_with_a_bend():
    natural, raised = notes("A^/A|")
    assert natural.bends == []
    assert raised.kind.key + raised.bends[0][1] / 100 == pytest.approx(69.5)


def test_volume_and_pan_make_no_new_kind_of_sound_but_vibrato_does():
    controls = "A [I:MIDI control 7 50][I:MIDI control 10 0] A [I:MIDI control 1 90] A|"
    plain, quiet, shaking = notes(controls)
    assert (plain.volume, plain.pan, quiet.volume, quiet.pan) == (1, 0, 0.5, -1)
    assert plain.kind == quiet.kind == shaking.kind._replace(controllers=())
    assert shaking.kind.controllers == ((1, 90),)
