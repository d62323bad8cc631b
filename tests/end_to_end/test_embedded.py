"""The embedded synthesizers, through a real PulseAudio server or with no sound device."""

import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from support import servers
from support.process import ABCPLAY, PATIENCE, SAMPLES, run, running, soundless, wait_for
from support.sound import MOMENTS, OCARINA, PITCHES, decibels, pitches_at, read_wav


@pytest.mark.parametrize("synth", ["builtin", "fluidsynth"])
def test_the_right_pitches_reach_the_server(pulse, tmp_path, synth):
    if synth == "fluidsynth":
        servers.soundfont()
    raw = tmp_path / "heard.raw"
    record = ["parec", "-d", "n.monitor", "--latency-msec=20", "--format=s16le", "--channels=1"]
    with raw.open("wb") as file, running([*record, "--rate=44100"], pulse.env, stdout=file):
        wait_for(lambda: raw.stat().st_size)
        outcome = run("--synth", synth, "-", input=OCARINA, env=pulse.env)
    assert (outcome.status, outcome.err) == (0, "")
    assert outcome.out.splitlines()[0].endswith("through PulseAudio")
    samples = np.fromfile(raw, np.int16) / 32768
    assert pitches_at(samples, 44100, MOMENTS) == PITCHES
    assert -30 < decibels(samples[np.abs(samples) > 0.001]) < -12
    last_sound = np.flatnonzero(samples)[-1]
    assert np.abs(samples[last_sound - 2000 :]).max() < 0.01, "the last note was cut off"


@pytest.mark.parametrize("fate", [signal.SIGTERM, signal.SIGSTOP])
def test_a_server_that_stops_is_one_clear_line(pulse, fate):
    command = [*ABCPLAY, "--synth", "builtin", "--loop", SAMPLES / "reel.abc"]
    with running(command, pulse.env) as process:
        process.stdout.readline()
        pulse.process.send_signal(fate)
        assert process.wait(PATIENCE) == 1
        pulse.process.send_signal(signal.SIGCONT)
        assert process.stderr.read() == "abcplay: the sound device (PulseAudio) has stopped\n"


def test_doctor_finds_the_server(pulse):
    outcome = run("--doctor", env=pulse.env)
    assert outcome.status == 0 and outcome.out.endswith("through PulseAudio\n")


def test_with_no_device_the_first_tune_becomes_a_wav_file(tmp_path):
    outcome = run("-", "--loop", input=f"{OCARINA}\n{OCARINA}", env=soundless(TMPDIR=str(tmp_path)))
    assert outcome.status == 0 and outcome.err.count("\n") == 1
    assert outcome.err.startswith("abcplay: no sound device was found")
    assert list(tmp_path.rglob("*.wav")) == [Path(outcome.out.strip())]
    assert pitches_at(*read_wav(outcome.out.strip()), MOMENTS) == PITCHES


@pytest.mark.parametrize("choice", [("--synth", "builtin"), ("--port", "FluidSynth")])
def test_a_named_output_never_falls_back(tmp_path, choice):
    outcome = run(*choice, "-", input=OCARINA, env=soundless(TMPDIR=str(tmp_path)))
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (1, "", 1)
    assert not list(tmp_path.iterdir())


def test_doctor_names_the_broken_link():
    outcome = run("--doctor")
    assert (outcome.status, outcome.err) == (1, "")
    assert "FAIL  sound output" in outcome.out and "to mend: start a sound server" in outcome.out


LIBRARIES = "mido rtmidi supriya_midi miniaudio fluidsynth soundfile numpy rich"


def without_libraries(*words, names=LIBRARIES, env=None):
    blocked = names.split()
    script = f"import sys; sys.modules.update(dict.fromkeys({blocked}))\n"
    script += "from abcplay.cli.main import main; sys.exit(main())"
    command = [sys.executable, "-c", script, *words]
    return subprocess.run(command, env=env or soundless(), capture_output=True, timeout=PATIENCE)


def test_the_built_in_instruments_need_no_system_synthesizer(pulse):
    done = without_libraries(SAMPLES / "reel.abc", "--bars=1", names="fluidsynth", env=pulse.env)
    assert (done.returncode, done.stderr) == (0, b"") and b"built-in synthesizer" in done.stdout


def test_with_no_audio_library_a_file_is_written_instead(tmp_path):
    env = soundless(TMPDIR=str(tmp_path))
    done = without_libraries(SAMPLES / "reel.abc", "--bars=1", names="miniaudio", env=env)
    assert done.returncode == 0 and b"the audio library cannot be loaded" in done.stderr
    assert decibels(read_wav(done.stdout.decode().strip())[0]) > -40


def test_midi_files_need_no_library():
    done = without_libraries(SAMPLES / "reel.abc", "-o", "-")
    assert (done.returncode, done.stdout[:4], done.stderr) == (0, b"MThd", b"")


@pytest.mark.parametrize("options", [[], ["-p", "x"], ["--synth", "fluidsynth"], ["--list-ports"]])
def test_a_missing_library_is_one_clear_line(options):
    done = without_libraries(SAMPLES / "reel.abc", *options)
    assert (done.returncode, done.stderr[:9], done.stderr.count(b"\n")) == (1, b"abcplay: ", 1)
