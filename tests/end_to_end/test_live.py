"""The live view and its keys, in a pseudo-terminal, with the MIDI that arrives at a real port."""

import os
import re
import shlex
import signal
from contextlib import ExitStack

import pytest
from support.process import ABCPLAY, SAMPLES, run, soundless
from support.pseudo_terminal import DOWN, LEFT, RIGHT, UP, in_terminal

# A bar lasts a minute, so nothing moves on until a key is pressed.
SLOW = """X:1
T:Slow 日本語 [red]tune
M:4/4
L:1/1
Q:1/4=4
K:C
V:1
"C"C | [I:MIDI program 40] !ff! D | [Q:1/4=5] E | F |]
w: one two three four
V:2
G, | A, | B, | G, |]

X:2
T:Second
L:1/1
Q:1/4=4
K:G
g|]
"""
QUICK = "X:1\nT:Quick\nM:1/4\nL:1/4\nQ:1/4=400\nK:C\nC|D|E|F|G|A|B|c|]\n"


@pytest.fixture
def start(recorder, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)  # so that no long path decides where a message wraps
    with ExitStack() as stack:

        def start(text, *options, **env):
            (tmp_path / "tune.abc").write_text(text, "utf-8")
            command = [*ABCPLAY, "-p", "recorder", "tune.abc", *options]
            return stack.enter_context(in_terminal(command, recorder.env | env))

        yield start


@pytest.fixture
def slow(start, recorder):
    terminal = start(SLOW, "--no-chords")
    terminal.see("bar 1  pass 1")
    hear(recorder, 60, 55)
    return terminal


def hear(recorder, *pitches):
    recorder.wait(lambda: sorted(pitch for _, pitch in recorder.sounding()) == sorted(pitches))


def programs(recorder):
    return [m.program for m in recorder.messages if m.type == "program_change" and not m.channel]


def test_the_view_shows_the_tune_and_lights_the_notes_and_the_syllable(slow):
    slow.see("Slow 日本語 [red]tune", "tune 1 of 2", "key C · 4/4 · 1/4=4 · recorder:in", "q quit")
    slow.see("one two three four", "0:00 / 3:36")
    slow.wait(lambda: slow.lit() == ["C", "G,", "one"])


def test_space_pauses_and_resumes(slow, recorder):
    slow.press(" ")
    slow.see("paused")
    hear(recorder)
    slow.press(" ")
    hear(recorder, 60, 55)


def test_seeking_brings_the_instrument_tempo_and_dynamics_of_the_place(slow, recorder):
    slow.press(RIGHT * 2)
    slow.see("bar 3", "1/4=5")
    hear(recorder, 64, 59)
    slow.wait(lambda: slow.lit() == ["E", "B,", "three"])
    velocities = {m.note: m.velocity for m in recorder.messages if m.type == "note_on"}
    assert programs(recorder)[-1] == 40 and velocities[64] > velocities[60]
    slow.press(LEFT)
    slow.see("bar 2", "1/4=4")
    hear(recorder, 62, 57)
    slow.press("r")
    slow.see("bar 1")
    hear(recorder, 60, 55)
    assert programs(recorder)[-1] == 0


def test_speed_and_transposition_carry_on_to_the_next_tune(slow, recorder):
    slow.press("--")
    slow.see("(90%)", "/ 4:00")
    slow.press("+" + UP * 3 + DOWN)
    slow.see("(95%)", "key C +2")
    hear(recorder, 62, 57)
    slow.press("n")
    slow.see("Second", "tune 2 of 2", "(95%)")
    hear(recorder, 81)
    slow.press("p")
    slow.see("tune 1 of 2")
    hear(recorder, 62, 57)


def test_a_number_mutes_its_voice(slow, recorder):
    slow.press("92")
    slow.see("2 muted")
    hear(recorder, 60)
    slow.press("21")
    slow.see("1 muted")
    hear(recorder, 55)


def test_a_singer_who_mutes_their_part_sees_its_words(start):
    terminal = start(SLOW.replace("G, |]", "G, |]\nw: low words"), "--mute", 2, "--speed", 50)
    terminal.wait(lambda: terminal.lit() == ["C", "G,", "low"])
    terminal.press("+")
    terminal.see("(55%)")


def test_c_mutes_the_chords(start, recorder):
    terminal = start(SLOW)
    hear(recorder, 60, 55, 36)
    terminal.press("c")
    terminal.see("chords off")
    hear(recorder, 60, 55)


def test_m_starts_the_metronome(start, recorder):
    terminal = start(QUICK, "--loop")
    terminal.see("pass 2")
    assert not recorder.struck(9)
    terminal.press("m")
    terminal.wait(lambda: terminal.text().count("metronome ") == 2)  # the footer has one
    recorder.wait(lambda: len(recorder.struck(9)) > 2)


def test_a_marked_passage_loops_until_l(start, recorder):
    terminal = start(QUICK, "--loop")
    terminal.see("Quick")
    terminal.press(f" r{RIGHT}[")
    terminal.see("loop from bar 2")
    terminal.press(f"{RIGHT}]r")
    terminal.see("loop bars 2-3")
    hear(recorder)
    since = len(recorder.messages)
    terminal.press(" ")
    recorder.wait(lambda: recorder.struck(0, since)[:6] == [62, 64] * 3)
    terminal.press("l")
    assert terminal.finish() == 0
    recorder.wait(lambda: recorder.struck()[-5:] == [65, 67, 69, 71, 72])


@pytest.mark.parametrize(("key", "status"), [("q", 0), ("\x03", 130), (None, 143)])
def test_every_way_out_restores_the_terminal(slow, recorder, key, status):
    assert not slow.is_restored()
    slow.press(key) if key else slow.process.send_signal(signal.SIGTERM)
    assert slow.finish() == status
    slow.wait(slow.is_restored)
    hear(recorder)


def test_ctrl_z_hands_the_terminal_back_until_fg(recorder, tmp_path):
    (tmp_path / "tune.abc").write_text(SLOW, "utf-8")
    play = shlex.join([*ABCPLAY, "--no-chords", "-p", "recorder", str(tmp_path / "tune.abc")])
    with in_terminal(["sh", "-mc", f"{play}; echo stopped; read x; fg"], recorder.env) as terminal:
        terminal.see("bar 1")
        terminal.press("\x1a")
        terminal.wait(lambda: b"stopped" in terminal.raw and terminal.is_restored())
        hear(recorder)
        terminal.press("\n")
        hear(recorder, 60, 55)
        terminal.press(RIGHT)
        terminal.see("bar 2")
        terminal.press("q")
        assert terminal.finish() == 0
        terminal.wait(terminal.is_restored)


def test_keys_work_when_the_tune_is_piped_in(recorder):
    with in_terminal([*ABCPLAY, "-p", "recorder", "-"], recorder.env, SLOW) as terminal:
        terminal.see("bar 1")
        terminal.press("n")
        hear(recorder, 79)


def test_the_view_survives_resizing(slow):
    for size in (5, 2), (120, 40), (44, 12):
        slow.resize(*size)
    slow.wait(lambda: re.match(r"Slow .* tune 1 of 2\n", slow.text()) and slow.lit())
    slow.press("q")
    assert slow.finish() == 0 and b"Traceback" not in slow.raw


@pytest.mark.parametrize("no_colour", ["", "1"])
def test_no_color_is_honoured(start, no_colour):
    terminal = start(SLOW.replace("F |]", "F ? |]"), NO_COLOR=no_colour)
    terminal.wait(lambda: terminal.lit() == ["C", "G,", "one"])
    assert bool(re.search(rb"\x1b\[(\d+;)*[349]\d[;m]", terminal.raw)) != bool(no_colour)


def test_quiet_prints_nothing_and_keys_still_work(start, recorder):
    terminal = start(SLOW, "-q", "--no-chords")
    hear(recorder, 60, 55)
    terminal.press("q")
    assert (terminal.finish(), terminal.raw.strip(b"q")) == (0, b"")


def test_watch_plays_each_save_and_outlives_a_broken_one(start, recorder, tmp_path):
    terminal = start(SLOW, "--watch", "--no-chords")
    hear(recorder, 60, 55)
    (tmp_path / "tune.abc").write_text("nothing to play\n")
    terminal.see("a tune needs notes", "Waiting for a save")
    hear(recorder)
    (tmp_path / "swap").write_text("X:1\nT:Mended\nL:1/1\nQ:1/4=4\nK:C\nA ?|\n")
    os.replace(tmp_path / "swap", tmp_path / "tune.abc")
    terminal.see("Mended", "line 6:3: warning[stray-character]")
    hear(recorder, 69)
    terminal.press("q")
    assert terminal.finish() == 0


def test_a_warning_in_musicxml_is_placed_by_its_bar(recorder, tmp_path):
    note = "<note><pitch><step>C</step><octave>4</octave></pitch><duration>{}</duration></note>"
    time = "<divisions>1</divisions><time><beats>4</beats><beat-type>4</beat-type></time>"
    (tmp_path / "tune.musicxml").write_text(
        '<score-partwise><part-list><score-part id="a"><part-name>Alto</part-name></score-part>'
        f'</part-list><part id="a"><measure number="1"><attributes>{time}</attributes>'
        f'{note.format(4)}</measure><measure number="2">{note.format(6)}</measure>'
        f'<measure number="3">{note.format(4)}</measure></part></score-partwise>'
    )
    command = [*ABCPLAY, "-p", "recorder", "--loop", tmp_path / "tune.musicxml"]
    with in_terminal(command, recorder.env) as terminal:
        terminal.see("q quit", "bar 2: warning[long-bar]")


def test_a_long_message_wraps_between_words_on_a_terminal_only(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    name = "a" * 56 + ".abc"
    message = run(name).err
    assert message.count("\n") == 1 and " " not in message[79:81]
    with in_terminal([*ABCPLAY, name], soundless()) as terminal:
        terminal.wait(lambda: terminal.text().replace("\n", " ").split() == message.split())


def test_keys_steer_the_embedded_synthesizer(pulse):
    command = [*ABCPLAY, "--synth", "builtin", SAMPLES / "hymn.abc"]
    with in_terminal(command, pulse.env) as terminal:
        terminal.see("Old Hundredth", "the built-in synthesizer")
        terminal.press(f" r{RIGHT * 3}")
        terminal.see("paused", "bar 3  pass 1")
        terminal.press(" ")
        terminal.see("bar 4  pass 1")
        terminal.press("q")
        assert terminal.finish() == 0


def test_a_long_export_shows_its_progress_and_ctrl_c_spoils_nothing(tmp_path):
    (tmp_path / "old.wav").write_text("precious")
    command = [*ABCPLAY, SAMPLES / "hymn.abc", "--times", 99, "-o", tmp_path / "old.wav"]
    with in_terminal([*command, "--synth", "builtin"], soundless()) as terminal:
        terminal.see("Writing", "%")
        terminal.press("\x03")
        assert terminal.finish() == 130
        terminal.wait(terminal.is_restored)
    assert b"\x1b[?25l" not in terminal.raw  # the cursor is not hidden even for a moment
    assert [path.read_text() for path in tmp_path.iterdir()] == ["precious"]
