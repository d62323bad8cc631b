"""What plays after a save."""

import pytest
from support.bench import Bench

from abcplay.collection.books import read_file
from abcplay.transport.commands import (
    Action,
    ChangeSettings,
    Load,
    LoopBars,
    StepPitch,
    ToggleVoice,
)

TUNE = "C4|D4|E4|F4|G4|"


def watching(*bodies, **options):
    bench = Bench(*bodies, **options)
    bench.transport.waits_for_tunes = True
    return bench


def after(bench, time):
    return [m.note for at, m in bench.sent if m.type == "note_on" and at >= time]


@pytest.mark.parametrize(
    ("saved", "notes"),
    [
        ("C4|D4|E4|^F4|G4|", [64, 66, 67]),
        ("C4|D4|E4|F4 z/3|G4|", [64, 65, 67]),
        ('C4|D4|E4|"F"F4|G4|', [64, 65, 67]),
        ("C4|D4|E4|!ff!F4|G4|", [64, 65, 67]),
        ("C4|D4|E4|F4|G4|A4|", [67, 69]),
        ("C4|D4|E4|F4|", [64, 65]),
        ("C4|D4|E4|F4|G4|\nw: * * * * word", [65, 67]),
        ("[K:G]C4|D4|E4|F4|G4|", [64, 66, 67]),
        ("B,4|D4|E4|F4|G4|", [59, 62, 64, 65, 67]),
        ("C4 | D4 | E4 | % only the layout\nF4 | G4 |", [62, 64, 65, 67]),
    ],
)
def test_it_goes_on_from_the_bar_before_the_first_change(saved, notes):
    bench = watching(TUNE)
    assert after(bench.run((5, lambda _: bench.save(saved)), until=26), 5) == notes


def test_another_tempo_in_the_tune_is_a_change():
    bench = watching(tune := "C4|D4|E4|F2[Q:1/4=70]F2|")
    assert after(bench.run((1, lambda _: bench.save(tune.replace("70", "80"))), until=2), 1) == [64]


def test_the_pause_the_loop_and_the_settings_outlast_a_broken_save():
    duet = "V:1\nC4|D4|E4|F4|\nV:2\nC,4|D,4|E,4|F,4|"
    bench = watching(duet)
    steps = [(1, lambda state: LoopBars(state.playing.timeline, 1, 2)), (2, ToggleVoice(1))]
    steps += [(3, StepPitch(1)), (4, Action.TOGGLE_PAUSE), (5, lambda _: bench.save(""))]
    steps += [(6, lambda _: bench.save(duet.replace("C4|D4|E4", "CCCCC|D4|G4")))]
    bench.run(*steps, (8, Action.TOGGLE_PAUSE), until=18)
    assert after(bench, 4.1) == [63, 68, 63, 68] and bench.state_at(7).playing.is_paused


@pytest.mark.parametrize(
    ("saved", "notes"), [("C4|D4|E4|A4|G4|", [64, 69]), ("A4|D4|E4|F4|G4|", [62, 64])]
)
def test_a_loop_is_not_left_for_a_change(saved, notes):
    bench = watching(TUNE)
    steps = (
        (1, lambda state: LoopBars(state.playing.timeline, 1, 3)),
        (2, lambda _: bench.save(saved)),
    )
    assert after(bench.run(*steps, until=7), 2) == notes


def test_a_save_goes_to_the_tune_that_changed_and_then_stays_with_it():
    bench = watching("A4|", TUNE)
    saved = "A4|", TUNE.replace("G", "B")
    bench.run((1, lambda _: bench.save(*saved)), (20, lambda _: bench.save(*saved)), until=21)
    assert after(bench, 1) == [65, 71, 60]


def test_a_set_goes_on_in_the_tune_that_changed():
    bench = watching("A4|", TUNE, is_set=True)
    assert after(
        bench.run((1, lambda _: bench.save("A4|", TUNE.replace("G", "B"))), until=20), 1
    ) == [65, 71]


def test_a_tune_that_was_searched_for_stays_and_is_read_again(tmp_path):
    path = tmp_path / "other.abc"
    path.write_text(f"X:1\nL:1/4\nQ:1/4=60\nK:C\n{TUNE}\n")
    bench = watching("A4|")

    def save(_):
        path.write_text(path.read_text().replace("G", "B"))
        return bench.save("A4|")

    assert after(bench.run((1, Load(read_file(str(path)).tunes)), (2, save), until=9), 2) == [
        65,
        71,
    ]


@pytest.mark.parametrize("bad", ["C4|", "C4|D4 E4 F4 G4|", "C4|\n\nD4|E4|F4|G4|"])
def test_a_loop_comes_back_whole_after_a_save_that_lacks_its_bars(bad):
    bench = watching(TUNE)
    steps = [(1, lambda state: LoopBars(state.playing.timeline, 1, 3))]
    steps += [(2, lambda _: bench.save(bad)), (2.5, ChangeSettings({"count_in": False}))]
    bench.run(*steps, (3, lambda _: bench.save(TUNE)), until=5)
    assert bench.state_at(4).playing.loop == bench.state_at(1.5).playing.loop == (1920, 7680)
