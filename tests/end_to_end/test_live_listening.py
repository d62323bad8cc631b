"""Marks and waiting, with takes played into a PulseAudio source and a JACK MIDI port."""

import json
import re
import time
from contextlib import contextmanager

import pytest
from support.process import ABCPLAY, SAMPLES, run
from support.pseudo_terminal import in_terminal
from support.takes import SOURCE, in_a_row, in_time, keyboard, microphone

SCALE = "X:1\nT:Scale\nM:4/4\nL:1/4\nQ:1/4=60\nK:C\nCDEF|GABc|z2|]\n"
DUET = "X:1\nT:Duet\nM:4/4\nL:1/4\nQ:1/4=200\nK:D\nV:1\nD E [FA] G|]\nV:2\nD, A,, D, G,,|]\n"
SLIPS = [60, 62, 64, 65, 67, 70, None, 72]


@pytest.fixture
def tune(tmp_path):
    def write(text):
        (tmp_path / "tune.abc").write_text(text)
        return tmp_path / "tune.abc"

    return write


@contextmanager
def paused_at_the_start(command, env):
    with in_terminal(command, env) as terminal:
        terminal.see(SOURCE)
        time.sleep(0.5)
        terminal.press(" r")
        time.sleep(1)  # with --json, nothing shows that the keys have been taken
        yield terminal


@in_time
def test_a_keyboard_is_marked_in_the_view_and_one_key_loops_the_worst_bar(recorder, tune):
    command = [*ABCPLAY, tune(SCALE), "-p", "recorder", "--listen", "--input", SOURCE]
    with keyboard(recorder.env) as keys, paused_at_the_start(command, recorder.env) as terminal:
        terminal.see("MIDI input open", "you play the tune", "paused", "0:00 /")
        keys.play(in_a_row(SLIPS, 1))
        terminal.press(" ")
        terminal.see("1 wrong, 1 missed", "Work on bar 2. w loops bar 2.", "ended")
        rows = terminal.text().splitlines()
        music = next(n for n, row in enumerate(rows) if "CDEF|" in row)
        assert rows[music + 1][rows[music].index("A") :][:2] == "\u2717\u2013"
        terminal.press("w")
        terminal.see("loop bars 2-2")
        terminal.press("q")
        assert terminal.finish() == 0
        terminal.see("Pass 1: ")
    assert not recorder.struck()


@in_time
def test_a_microphone_is_marked_in_json(pulse, tune, tmp_path):
    command = [*ABCPLAY, tune(SCALE), "--synth", "builtin", "--listen", "--json", "--input", SOURCE]
    with microphone(pulse, tmp_path) as mic, paused_at_the_start(command, pulse.env) as terminal:
        # A first note shows on the meter when the take has begun, however long that takes.
        mic.play([(0, 0.3, 84), *in_a_row([None, None, *SLIPS], 1)])
        terminal.see("[#")
        time.sleep(1.4)  # so that the music is not behind the take, even on a slow machine
        terminal.press(" ")
        assert terminal.finish() == 0
    rows = [*map(json.loads, re.findall(rb"{.*}", terminal.raw))]
    assert [(row["note"], row["heard"]) for row in rows] == [*enumerate(SLIPS, 1)]
    assert [(row["bar"], row["column"], row["verdict"]) for row in rows[5:7]] == [
        (2, 7, "wrong"),
        (2, 8, "missed"),
    ]


@pytest.mark.parametrize(
    ("sample", "way"),
    [
        ("reel.abc", ["--bars", "1-4"]),
        ("hymn.abc", ["--bars", "1-3"]),
        ("reel.abc", ["--bars", "1-2", "--echo", "1"]),
    ],
)
def test_the_loudspeaker_never_passes_for_the_learner(pulse, sample, way):
    command = SAMPLES / sample, "--synth", "builtin", "--speed", 130, "--listen", "--json", *way
    outcome = run(*command, env=pulse.env)
    verdicts = [json.loads(line)["verdict"] for line in outcome.out.splitlines()]
    assert outcome.status == 0 and len(verdicts) > 5 and set(verdicts) == {"missed"}


def test_the_music_waits_for_each_note_and_chord_from_a_keyboard(recorder, tune):
    command = [
        *ABCPLAY,
        tune(DUET),
        "-p",
        "recorder",
        "--wait",
        "--input",
        SOURCE,
        "--tab",
        "whistle",
    ]
    with keyboard(recorder.env) as keys, in_terminal(command, recorder.env) as terminal:
        terminal.see("next: D4  \u25cf\u25cf\u25cf \u25cf\u25cf\u25cf")
        keys.play(in_a_row([63]))
        terminal.see("(heard D#4)")
        assert not recorder.struck()
        keys.play(in_a_row([62, 64, 66], 0.4))
        terminal.see("next: F#4 A4")
        recorder.wait(lambda: recorder.struck() == [50, 45])
        keys.play([(0.8, 1, 66), (0.8, 1, 69), (1.2, 1.4, 67)])
        assert terminal.finish() == 0
    recorder.wait(lambda: recorder.struck() == [50, 45, 50, 43])


def test_the_music_waits_for_a_microphone_and_not_for_the_loudspeaker(pulse, tune, tmp_path):
    text = 'X:1\nM:4/4\nL:1/4\nQ:1/4=200\nK:C\n"C"z2 c e|"G"g4|]\n'
    command = [*ABCPLAY, tune(text), "--synth", "builtin", "--wait", "--input"]
    with microphone(pulse, tmp_path) as mic:
        with in_terminal([*command, SOURCE], pulse.env) as terminal:
            for name, pitch in ("C5", 72), ("E5", 76), ("G5", 79):
                terminal.see(f"next: {name}")
                mic.play(in_a_row([pitch + 1, pitch, None, pitch], 0.5)).wait()
            assert terminal.finish() == 0
        with in_terminal([*command, "mic"], pulse.env) as terminal:
            terminal.see("microphone open [#")
            terminal.see("microphone open [----------]", "next: C5")


def test_with_no_input_there_is_one_clear_line(recorder, tune):
    outcome = run(tune(SCALE), "-p", "recorder", "--listen", "-q", env=recorder.env)
    assert outcome.status == 1 and "microphone" in outcome.err and outcome.err.count("\n") == 1
