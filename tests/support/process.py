"""Running the real program, cut off from the sound system of whoever runs the tests."""

import os
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parents[2]
SAMPLES = ROOT / "samples"
ABCPLAY = [sys.executable, "-m", "abcplay"]
PATIENCE = 60  # seconds; it bounds a hang and measures nothing


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


def soundless(**more):
    inherited = {k: v for k, v in os.environ.items() if k not in ("NO_COLOR", "FORCE_COLOR")}
    return inherited | {
        "PULSE_SERVER": "unix:/nonexistent",
        "ALSA_CONFIG_PATH": os.devnull,
        "JACK_DEFAULT_SERVER": "abcplay-absent",
        "JACK_NO_START_SERVER": "1",
        "JACK_NO_AUDIO_RESERVATION": "1",
        "PYTHONUTF8": "1",
        **more,
    }


def after(setup):
    """The command, in an interpreter that runs some code first."""
    launch = "from abcplay.__main__ import launch; sys.exit(launch())"
    return [sys.executable, "-c", f"import sys; {setup}; {launch}"]


def with_workers(start_method):
    """The command with two workers started in this way, whatever the machine."""
    return after(two_workers(start_method))


def two_workers(start_method):
    settings = f"process.can_fork = lambda: {start_method == 'fork'}; pool._cores = lambda: 2"
    return f"from abcplay.workers import pool, process; {settings}"


def run(*words, env=None, input="", command=ABCPLAY):
    done = subprocess.run(
        [*command, *map(str, words)],
        env=env or soundless(),
        input=input,
        capture_output=True,
        encoding="utf-8",
        timeout=PATIENCE,
    )
    return Outcome(done.returncode, done.stdout, done.stderr)


@contextmanager
def running(command, env, **options):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    command = [*map(str, command)]
    with subprocess.Popen(command, env=env, text=True, **pipes | options) as process:
        try:
            yield process
        finally:
            process.terminate()
            try:
                process.wait(10)
            except subprocess.TimeoutExpired:
                process.kill()


def wait_for(condition, describe=lambda: ""):
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline, f"gave up waiting\n{describe()}"
        time.sleep(0.01)
    return result
