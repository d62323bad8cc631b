"""The page of `--sheet` in Chromium: the time to the staff, the delay of a click, and port timing.

The browser is running already, as a user's usually is.
"""

import json
import os
import re
import select
import statistics
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from support import servers
from support.browser import chromium, serving, tab
from support.process import SAMPLES, running
from support.pseudo_terminal import in_terminal
from timing import PROBE, steadiness

RUNS = 9
ONE_NOTE = "X:1\nT:One note\nM:4/4\nL:1/4\nQ:1/4=240\nK:C\nz4|z3c|\n"


def report(what: str, seconds: list[float]) -> None:
    middle, worst = 1000 * statistics.median(seconds), 1000 * max(seconds)
    print(f"{what}: {middle:.0f} ms, and {worst:.0f} ms at worst")


def time_to_staff(browser, env: dict, sample: str) -> None:
    times = []
    for _ in range(RUNS):
        page = browser.new_page()
        launched = time.monotonic()
        with serving([SAMPLES / sample], env) as (_, address):
            page.goto(address)
            page.wait_for_selector("#staff g.note", state="attached")
            times.append(time.monotonic() - launched)
        page.close()
    report(f"from launch to the staff of {sample}", times)


def click_delay(browser, what: str, words: list, env: dict, hears) -> None:
    """`hears` waits some seconds for a sound, and says whether one came."""
    delays = []
    with serving(words, env) as (_, address), tab(browser, address) as page:
        box = page.locator("g.note g.notehead").bounding_box()
        page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
        page.get_by_text("The end").wait_for()
        for _ in range(RUNS):
            while hears(0.7):
                pass
            clicked = time.monotonic()
            page.mouse.down()
            assert hears(5), "the note never came"
            delays.append(time.monotonic() - clicked)
            page.mouse.up()
    report(f"from a click to {what}", delays)


def on_a_port(browser, jack: dict, tune: Path) -> None:
    with servers.midi_recorder(jack) as recorder:
        counted = 0

        def hears(seconds: float) -> bool:
            nonlocal counted
            end = time.monotonic() + seconds
            while len(recorder.struck()) == counted and time.monotonic() < end:
                time.sleep(0.001)
            before, counted = counted, len(recorder.struck())
            return counted > before

        click_delay(browser, "its note at a port", ["-p", "recorder", tune], jack, hears)


def on_the_sampler(browser, env: dict, tune: Path) -> None:
    record = ["parec", "-d", "n.monitor", "--latency-msec=5", "--format=s16le"]
    with running(record, env) as recorder:

        def hears(seconds: float) -> bool:
            end = time.monotonic() + seconds
            while select.select([recorder.stdout], [], [], max(end - time.monotonic(), 0))[0]:
                if max(memoryview(os.read(recorder.stdout.fileno(), 1 << 16)).cast("h")) > 100:
                    return True
            return False

        click_delay(browser, "its sound at the server", ["--synth", "builtin", tune], env, hears)


def port_timing(browser, jack: dict) -> None:
    """As in `timing.py`: the terminal view alone, and then with the page open as well."""
    words = ["-p", "FluidSynth", SAMPLES / "reel.abc", "--times", 2, "--speed", 120]
    for name, more in ("terminal view", []), ("terminal view and page", ["--sheet"]):
        with tempfile.NamedTemporaryFile() as log:
            command = [sys.executable, PROBE, "abcplay", log.name, *words, *more]
            with in_terminal(command, jack | {"BROWSER": "true"}) as terminal:
                if more:
                    terminal.see("q quit", "http://")
                    with tab(browser, re.search(r"http://\S+", terminal.text())[0]) as page:
                        page.get_by_text("The end").wait_for(timeout=120_000)
                    terminal.press("q")
                terminal.process.wait()
            steadiness(name, json.load(log))


def main() -> None:
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        tune = Path(folder, "one.abc")
        tune.write_text(ONE_NOTE)
        with servers.pulseaudio() as pulse:
            for sample in "reel.abc", "hymn.abc":
                time_to_staff(browser, pulse.env, sample)
            on_the_sampler(browser, pulse.env, tune)
        with servers.jack(Path(folder), period=256) as jack:
            on_a_port(browser, jack, tune)
            with servers.fluidsynth(jack):
                port_timing(browser, jack)


if __name__ == "__main__":
    main()
