"""A real JACK server, with a real FluidSynth or a port that records."""

import signal
import sys
from contextlib import ExitStack
from importlib.util import find_spec

import numpy as np
import pytest
from support import servers
from support.process import ABCPLAY, PATIENCE, SAMPLES, after, run, running, wait_for
from support.sound import MOMENTS, OCARINA, PITCHES, pitches_at

WAV_HEADER = 44  # bytes; jack_rec leaves its lengths unfilled when it is stopped
LONG_CHORDS = "X:1\nT:Long\nL:1/1\nQ:1/4=20\nK:C\n[CEG] [DFA] [EGB]|\n"
# A port that is named in Latin-1, as an old program or device may do.
ODD_PORT = """
import ctypes, sys
jack = ctypes.CDLL("libjack.so.0")
jack.jack_client_open.restype = ctypes.c_void_p
client = ctypes.c_void_p(jack.jack_client_open(b"Contr\\xf4leur", 1, None))
is_input, no_size = ctypes.c_ulong(1), ctypes.c_ulong(0)
jack.jack_port_register(client, b"entr\\xe9e", b"8 bit raw midi", is_input, no_size)
jack.jack_activate(client)
print("ready", flush=True)
sys.stdin.read()
jack.jack_client_close(client)
"""
# Hears abcplay's own output port, after the list that named it has closed.
HEARING = """
import sys
from abcplay.playback.ports.finding import matching_ports
from abcplay.playback.ports.midi_input import PortInput, input_ports
with input_ports() as ports:
    [port] = matching_ports("abcplay", ports)
    heard = PortInput(port, lambda _, message: print(message.hex(), flush=True))
sys.stdin.readline()
print("there" if heard.is_there() else "gone")
heard.close()
"""


@pytest.fixture(params=["rtmidi", "supriya_midi"])
def one_binding(request):
    """Code that leaves only this binding. A Python with no wheel of it tries the other again."""
    other = "supriya_midi" if request.param == "rtmidi" else "rtmidi"
    return f"sys.modules[{other!r}] = None" if find_spec(request.param) else "pass"


@pytest.fixture
def long_chords(tmp_path, recorder):
    (tmp_path / "long.abc").write_text(LONG_CHORDS)
    with running([*ABCPLAY, "-p", "recorder", tmp_path / "long.abc"], recorder.env) as process:
        recorder.wait(lambda: len(recorder.sounding()) == 3)
        yield process


def test_fluidsynth_sounds_the_right_pitches_at_the_right_times(fluidsynth_port, tmp_path):
    env, wav = fluidsynth_port, tmp_path / "heard.wav"
    record = ["jack_rec", "-f", wav, "-d", 600, "-b", 16, "-B", 500_000, "fluidsynth-midi:left"]
    with running(record, env):
        wait_for(lambda: wav.exists() and wav.stat().st_size > WAV_HEADER)
        outcome = run("--port", "FluidSynth", "-", input=OCARINA, env=env)
    assert (outcome.status, outcome.err) == (0, "")
    samples = np.fromfile(wav, np.int16, offset=WAV_HEADER) / 32768
    assert pitches_at(samples, 48000, MOMENTS) == PITCHES


def test_no_note_is_lost_when_the_callback_runs_late(recorder, one_binding, tmp_path):
    """So late that the connection is all but sure to be made while the callback is still due."""
    env = servers.preloading(recorder.env, "late_callback.c", tmp_path, LATE_MS=100)
    tune, command = "X:1\nL:1/8\nK:C\nCD|\n", after(one_binding)
    assert run("-q", "-p", "recorder", "-", input=tune, env=env, command=command) == (0, "", "")
    recorder.wait(lambda: 62 in recorder.struck())
    assert recorder.struck() == [60, 62]
    recorder.wait(lambda: not recorder.sounding())


def test_a_synthesizer_with_two_ports_plays_on_its_first(jack):
    with servers.fluidsynth(jack, "-K", "32"):
        wait_for(lambda: "midi_01" in servers.jack_ports(jack))
        outcome = run("--port", "FluidSynth", "--speed", 900, "-", input=OCARINA, env=jack)
    assert (outcome.status, outcome.err) == (0, "")
    assert outcome.out.startswith("Playing on fluidsynth-midi:midi_00 (JACK)\n")


def test_a_synthesizer_port_is_chosen_unasked(fluidsynth_port, recorder):
    outcome = run("-", "--speed", 900, input=OCARINA, env=fluidsynth_port)
    assert outcome.out.startswith("Playing on fluidsynth-midi:midi_00 (JACK)\n")
    assert not recorder.messages


def test_a_silent_port_is_passed_over_for_audio_through_jack(recorder):
    outcome = run("-", "--speed", 900, input=OCARINA, env=recorder.env)
    assert outcome.out.splitlines()[0].endswith("through JACK")
    assert (outcome.status, outcome.err, recorder.messages) == (0, "", [])


def test_ports_are_listed_and_picked_by_number(recorder):
    assert run("--list-ports", env=recorder.env) == (0, "  1  recorder:in (JACK)\n", "")
    assert run("-q", "-p", 1, "--speed", 900, "-", input=OCARINA, env=recorder.env) == (0, "", "")
    recorder.wait(lambda: recorder.struck() == [74, 78, 81, 79, 75] and not recorder.sounding())


def test_a_name_that_is_not_utf_8_neither_stops_a_tune_nor_hides_a_port(recorder, one_binding):
    env, command = recorder.env, after(one_binding)
    playing = running([*command, "-p", "recorder", "--loop", SAMPLES / "reel.abc"], env)
    with playing as process:
        recorder.wait(recorder.struck)
        with running([sys.executable, "-c", ODD_PORT], env) as odd:
            assert odd.stdout.readline() == "ready\n"
            listed = run("--list-ports", env=env, command=command).out
            assert "recorder:in (JACK)" in listed and "Contrôleur:entrée (JACK)" in listed
            for name in "contrôleur", "Contr\udcf4leur":
                outcome = run("-p", name, "-", input="K:C\nC/8", env=env, command=command)
                assert outcome.out.startswith("Playing on Contrôleur:entrée (JACK)")
            so_far = len(recorder.struck())
            recorder.wait(lambda: len(recorder.struck()) > so_far + 4)
            assert process.poll() is None
            odd.stdin.close()
            odd.wait(PATIENCE)


def test_a_port_is_heard_until_it_goes_away(recorder, one_binding):
    script = f"import sys; {one_binding}{HEARING}"
    command = [*ABCPLAY, "-p", "recorder", "--loop", SAMPLES / "reel.abc"]
    with running(command, recorder.env) as playing:
        recorder.wait(recorder.struck)
        with running([sys.executable, "-c", script], recorder.env) as hearing:
            assert any(line.startswith("90") for line in hearing.stdout)
            playing.terminate()
            playing.wait(PATIENCE)
            assert hearing.communicate("\n", PATIENCE)[0].endswith("gone\n")


def test_a_wrong_name_lists_the_ports_and_does_not_fall_back(recorder):
    outcome = run("-p", "casio", "-", input=OCARINA, env=recorder.env)
    assert (outcome.status, outcome.out) == (1, "")
    assert "no MIDI port matches `casio`" in outcome.err and "recorder:in" in outcome.err


@pytest.mark.parametrize(("name", "status"), [("SIGINT", 130), ("SIGTERM", 143), ("SIGHUP", 129)])
def test_a_signal_releases_every_note(long_chords, recorder, name, status):
    long_chords.send_signal(getattr(signal, name))
    assert long_chords.wait(PATIENCE) == status
    recorder.wait(lambda: not recorder.sounding())
    assert (recorder.struck(), long_chords.stderr.read()) == ([60, 64, 67], "")


def test_under_nohup_a_hangup_does_not_end_the_tune(recorder):
    command = ["nohup", *ABCPLAY, "-p", "recorder", "--loop", SAMPLES / "reel.abc"]
    with running(command, recorder.env) as process:
        recorder.wait(recorder.struck)
        process.send_signal(signal.SIGHUP)
        process.terminate()
        assert process.wait(PATIENCE) == 143


def test_a_port_that_goes_away_is_one_clear_line(long_chords, recorder):
    recorder.process.stdin.close()
    assert long_chords.wait(PATIENCE) == 1
    assert long_chords.stderr.read() == "abcplay: the MIDI port recorder:in (JACK) has gone away\n"


def test_a_server_that_stops_is_one_clear_line(tmp_path):
    command = [*ABCPLAY, "-p", "recorder", "--loop", SAMPLES / "reel.abc"]
    with ExitStack() as server:
        env = server.enter_context(servers.jack(tmp_path))
        with servers.midi_recorder(env) as recorder, running(command, env) as process:
            recorder.wait(lambda: len(recorder.struck()) > 9)
            server.close()
            assert process.wait(PATIENCE) == 1 and "has gone away" in process.stderr.read()


def test_a_pipe_gets_plain_lines_with_the_words(recorder):
    outcome = run("-p", "recorder", "--speed", 1000, SAMPLES / "song.abc", env=recorder.env)
    lines = outcome.out.splitlines()
    assert lines[:3] == [
        "Playing on recorder:in (JACK)",
        "Amazing Grace (G, 3/4, 0:06)",
        "  Amazing grace! how sweet the sound",
    ]
    assert (len(lines), lines[-1]) == (10, "  the hour I first believed!")


def test_a_bad_tune_does_not_stop_the_book(recorder):
    book = "X:1\nT:Empty\nK:C\n\nX:2\nT:Short\nK:C\nCD|\n"
    outcome = run("-p", "recorder", "-", input=book, env=recorder.env)
    assert outcome.status == 1 and "error[no-music]" in outcome.err
    recorder.wait(lambda: recorder.struck() == [60, 62])


def test_doctor_finds_the_port(fluidsynth_port):
    outcome = run("--doctor", env=fluidsynth_port)
    assert outcome.status == 0 and "tunes will play on fluidsynth-midi" in outcome.out
