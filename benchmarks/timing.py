"""Start-up, steadiness on a port, underruns and the delay of a seek, on real servers.

The program runs in a pseudo-terminal with its live view, under `probe.py`.
"""

import argparse
import json
import os
import select
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from support import servers
from support.process import ABCPLAY, SAMPLES, running
from support.pseudo_terminal import RIGHT, in_terminal

PROBE = Path(__file__).with_name("probe.py")
PARTS = "start", "port", "changes", "storing", "listening", "embedded", "keys"
IMPORTS = {
    "port": "mido",
    "builtin": "numpy, miniaudio",
    "fluidsynth": "numpy, fluidsynth, miniaudio",
}


def probe(env: dict, mode: str, *words: object) -> dict:
    env = {name: value for name, value in env.items() if name != "PYTHONDONTWRITEBYTECODE"}
    with tempfile.NamedTemporaryFile() as log, tempfile.TemporaryDirectory() as data:
        env["XDG_DATA_HOME"] = data  # or the page would open the tune as another run left it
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


def key_delay(synth: str, env: dict) -> None:
    """From the key that steps into a bar with a note, to that note at the server."""
    record = ["parec", "-d", "n.monitor", "--latency-msec=5", "--format=s16le"]
    delays = []
    with tempfile.NamedTemporaryFile("w", suffix=".abc") as file, running(record, env) as recorder:
        file.write("X:1\nT:Steps\nL:1/4\nQ:1/4=30\nK:C\n" + "z4|c4|" * 10 + "z4|\n")
        file.flush()

        def hears(seconds: float) -> bool:
            end = time.monotonic() + seconds
            while select.select([recorder.stdout], [], [], max(end - time.monotonic(), 0))[0]:
                samples = memoryview(os.read(recorder.stdout.fileno(), 1 << 16)).cast("h")
                if max(samples) > 100:
                    return True
            return False

        with in_terminal([*ABCPLAY, "--synth", synth, file.name], env) as terminal:
            terminal.see("Steps")
            for _ in range(9):
                while hears(0.7):
                    pass
                pressed = time.monotonic()
                terminal.press(RIGHT)
                assert hears(5), "the note never came"
                delays.append(1000 * (time.monotonic() - pressed))
                terminal.press(RIGHT)
    middle, worst = statistics.median(delays), max(delays)
    print(f"{synth}: a seek is heard after {middle:.0f} ms, and {worst:.0f} ms at worst")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; default all")
    parts = parser.parse_args().parts or PARTS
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
        if "changes" in parts:
            steadiness("changes", probe(jack | {"BROWSER": "true"}, "changes", *reel))
        if "storing" in parts:
            log = probe(jack | {"BROWSER": "true"}, "storing", *reel)
            steadiness(f"with {log['writes']} writes to the store", log)
        if "listening" in parts:
            with servers.pulseaudio() as pulse:
                both = jack | {"BROWSER": "true", "PULSE_SERVER": pulse.env["PULSE_SERVER"]}
                steadiness("listening", probe(both, "listening", *reel))
    with servers.pulseaudio() as pulse:
        for synth in "builtin", "fluidsynth":
            if "start" in parts:
                start_up(synth, pulse.env, "--synth", synth)
            if "keys" in parts:
                key_delay(synth, pulse.env)
            if "embedded" in parts:
                hymn = "--synth", synth, SAMPLES / "hymn.abc", "--speed", 84
                log = probe(pulse.env, "underruns", *hymn)
                print(f"{synth}: {log['underruns']} underruns in {log['seconds']:.0f} s of a hymn")


if __name__ == "__main__":
    main()
