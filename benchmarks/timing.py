"""Start-up, steadiness on a port, and underruns, on real JACK and PulseAudio servers.

The program runs in a pseudo-terminal with its live view, under `probe.py`.
"""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from support import servers
from support.process import SAMPLES
from support.pseudo_terminal import in_terminal

PROBE = Path(__file__).with_name("probe.py")
IMPORTS = {
    "port": "mido",
    "builtin": "numpy, miniaudio",
    "fluidsynth": "numpy, fluidsynth, miniaudio",
}


def probe(env: dict, mode: str, *words: object) -> dict:
    env = {name: value for name, value in env.items() if name != "PYTHONDONTWRITEBYTECODE"}
    with tempfile.NamedTemporaryFile() as log:
        launched = time.monotonic()
        with in_terminal([sys.executable, PROBE, mode, log.name, *words], env) as terminal:
            terminal.process.wait()
        return json.load(log) | {"launched": launched}


def import_time(modules: str) -> float:
    launched = time.monotonic()
    script = f"import {modules}, time; print(time.monotonic())"
    return float(subprocess.check_output([sys.executable, "-c", script]).split()[-1]) - launched


def start_up(name: str, env: dict, *choice: str) -> None:
    ours, bare = [], []
    for _ in range(9):
        log = probe(env, "first-" + name, *choice, SAMPLES / "reel.abc")
        ours.append(log["first"] - log["launched"])
        bare.append(import_time(IMPORTS[name]))
    first, imported = statistics.median(ours), statistics.median(bare)
    print(f"first note, {name}: {first:.3f} s, {first - imported:+.3f} s on import {IMPORTS[name]}")


def steadiness(name: str, log: dict) -> None:
    """Lateness is counted from the promptest note. Drift compares the last tenth with the first."""
    errors = [1000 * (sent - due) for sent, due in zip(log["sent"], log["due"], strict=True)]
    late = sorted(error - min(errors) for error in errors)
    tenth = len(errors) // 10
    drift = statistics.median(errors[-tenth:]) - statistics.median(errors[:tenth])
    within = 100 * sum(error <= 2 for error in late) / len(late)
    print(
        f"{name}: {len(late)} events in {log['due'][-1]:.0f} s, {within:.1f}% within 2 ms, 99th"
        f" percentile {late[len(late) * 99 // 100]:.2f} ms, worst {late[-1]:.2f} ms,"
        f" drift {drift:+.2f} ms"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help="any of start, port and embedded; default all")
    parts = parser.parse_args().parts or ["start", "port", "embedded"]
    with (
        tempfile.TemporaryDirectory() as folder,
        servers.jack(Path(folder), period=256) as jack,
        servers.fluidsynth(jack),
    ):
        if "start" in parts:
            start_up("port", jack, "-p", "FluidSynth")
        reel = "-p", "FluidSynth", SAMPLES / "reel.abc", "--times", 2, "--speed", 120
        for player in ("abcplay", "mido") if "port" in parts else ():
            steadiness(player, probe(jack, player, *reel))
    with servers.pulseaudio() as pulse:
        for synth in "builtin", "fluidsynth":
            if "start" in parts:
                start_up(synth, pulse.env, "--synth", synth)
            if "embedded" in parts:
                hymn = "--synth", synth, SAMPLES / "hymn.abc", "--speed", 84
                log = probe(pulse.env, "underruns", *hymn)
                print(f"{synth}: {log['underruns']} underruns in {log['seconds']:.0f} s of a hymn")


if __name__ == "__main__":
    main()
