"""Marks and waiting, with takes played into a PulseAudio source and a JACK MIDI port."""

import json

import pytest
from support.process import ABCPLAY, PATIENCE, SAMPLES, run, running
from support.pseudo_terminal import in_terminal
from support.takes import (
    SOURCE,
    clicks_at,
    in_a_row,
    keyboard,
    loudspeaker_clicks,
    microphone,
    play_along,
)

SCALE = "X:1\nT:Scale\nM:4/4\nL:1/4\nQ:1/4=120\nK:C\nz4|GABc|]\n"
DUET = "X:1\nT:Duet\nM:4/4\nL:1/4\nQ:1/4=200\nK:D\nV:1\nD E [FA] G|]\nV:2\nD, A,, D, G,,|]\n"
SLIPS = [None] * 4 + [67, 70, None, 72]


@pytest.fixture
def tune(tmp_path):
    def write(text):
        (tmp_path / "tune.abc").write_text(text)
        return tmp_path / "tune.abc"

    return write


def test_a_keyboard_is_marked_in_the_view_and_one_key_loops_the_worst_bar(recorder, tune):
    command = [*ABCPLAY, tune(SCALE), "-p", "recorder", "--listen", "--input", SOURCE]
    command.append("--metronome")
    with keyboard(recorder.env) as keys, in_terminal(command, recorder.env) as terminal:
        play_along(keys, SLIPS, clicks_at(recorder))
        terminal.see("MIDI input open", "you play the tune")
        terminal.see("1 wrong, 1 missed", "Work on bar 2. w loops bar 2.", "ended")
        rows = terminal.text().splitlines()
        music = next(n for n, row in enumerate(rows) if "z4|" in row)
        assert rows[music + 1][rows[music].index("A") :][:2] == "\u2717\u2013"
        terminal.press("w")
        terminal.see("loop bars 2-2")
        terminal.press("q")
        assert terminal.finish() == 0
        terminal.see("Pass 1: ")
    assert recorder.struck() == recorder.struck(9)


def test_a_microphone_is_marked_in_json(pulse, tune):
    command = [*ABCPLAY, tune(SCALE), "--synth", "builtin", "--listen", "--json", "--input", SOURCE]
    with (
        microphone(pulse) as mic,
        loudspeaker_clicks(pulse) as clicks,
        running([*command, "--metronome"], pulse.env) as process,
    ):
        play_along(mic, SLIPS, clicks)
        rows = [*map(json.loads, process.communicate(timeout=PATIENCE)[0].splitlines())]
    assert process.returncode == 0
    assert [(row["note"], row["heard"]) for row in rows] == [*enumerate(SLIPS[4:], 1)]
    assert [(row["bar"], row["column"], row["verdict"]) for row in rows[1:3]] == [
        (2, 5, "wrong"),
        (2, 6, "missed"),
    ]


@pytest.mark.parametrize(
    ("sample", "way"),
    [
        ("reel.abc", ["--bars", "1-4"]),
        ("hymn.abc", ["--bars", "1-2"]),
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


def test_the_music_waits_for_a_microphone_and_not_for_the_loudspeaker(pulse, tune):
    text = 'X:1\nM:4/4\nL:1/4\nQ:1/4=200\nK:C\n"C"z2 c e|"G"g4|]\n'
    command = [*ABCPLAY, tune(text), "--synth", "builtin", "--wait", "--input"]
    with microphone(pulse) as mic:
        with in_terminal([*command, SOURCE], pulse.env) as terminal:
            terminal.see("next: C5")
            mic.play(in_a_row([73, 72, None, 72], 0.5))  # the first may be taken for the chord
            for seen, pitch in ("next: E5", 77), ("next: E5   (heard F5)", 76), ("next: G5", 79):
                terminal.see(seen)
                mic.play(in_a_row([pitch], 0.4))
            assert terminal.finish() == 0
        with in_terminal([*command, "mic"], pulse.env) as terminal:
            terminal.see("microphone open [#")
            terminal.see("microphone open [----------]", "next: C5")


def test_with_no_input_there_is_one_clear_line(recorder, tune):
    outcome = run(tune(SCALE), "-p", "recorder", "--listen", "-q", env=recorder.env)
    assert outcome.status == 1 and "microphone" in outcome.err and outcome.err.count("\n") == 1
