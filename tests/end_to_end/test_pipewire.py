"""A real PipeWire server: audio by its PulseAudio side, and ports by its JACK side."""

from contextlib import contextmanager

import numpy as np
import pytest
from support import servers
from support.process import ABCPLAY, PATIENCE, SAMPLES, run, running, wait_for
from support.sound import MOMENTS, OCARINA, PITCHES, pitches_at


@pytest.fixture
def pipewire():
    with servers.pipewire() as server:
        yield server


@contextmanager
def listening(env, path):
    """Gives a function for the pitches that have reached the sink."""
    record = ["parec", "-d", "n.monitor", "--latency-msec=50", "--format=s16le", "--channels=1"]
    with path.open("wb") as file, running([*record, "--rate=44100"], env, stdout=file):
        wait_for(lambda: path.stat().st_size)
        yield lambda: pitches_at(np.fromfile(path, np.int16) / 32768, 44100, MOMENTS)


def test_the_built_in_synthesizer_plays_through_its_pulseaudio_side(pipewire, tmp_path):
    with listening(pipewire.env, tmp_path / "heard.raw") as pitches:
        outcome = run("--synth", "builtin", "-", input=OCARINA, env=pipewire.env)
    assert (outcome.status, outcome.err) == (0, "")
    assert outcome.out.splitlines()[0].endswith("through PulseAudio")
    assert pitches() == PITCHES


def test_fluidsynth_plays_from_a_port_on_its_jack_side(pipewire, tmp_path):
    env = pipewire.env
    with servers.fluidsynth(env, "-K", "32", "-j"), listening(env, tmp_path / "raw") as pitches:
        outcome = run("--port", "FluidSynth", "-", input=OCARINA, env=env)
    assert (outcome.status, outcome.err) == (0, "")
    assert outcome.out.startswith("Playing on fluidsynth-midi:midi_00 (JACK)\n")
    assert pitches() == PITCHES


def test_the_very_first_messages_reach_a_port(pipewire):
    with servers.midi_recorder(pipewire.env) as recorder:
        outcome = run("-q", "-p", "recorder", "--speed", 900, "-", input=OCARINA, env=pipewire.env)
        assert outcome == (0, "", "")
        recorder.wait(lambda: recorder.struck()[-1:] == [75] and not recorder.sounding())
    assert recorder.struck() == [74, 78, 81, 79, 75]
    assert [m.program for m in recorder.messages if m.type == "program_change"] == [79]


def test_pipewire_stopping_under_a_port_is_one_clear_line(pipewire):
    command = [*ABCPLAY, "-p", "recorder", "--loop", SAMPLES / "reel.abc"]
    with servers.midi_recorder(pipewire.env) as recorder, running(command, pipewire.env) as process:
        recorder.wait(lambda: len(recorder.struck()) > 9)
        pipewire.process.terminate()
        assert process.wait(PATIENCE) == 1
        assert process.stderr.read() == "abcplay: the MIDI port recorder:in (JACK) has gone away\n"
