"""The page of `--sheet` in Chromium: the time to the staff, the delay of a click, and port timing.

    python benchmarks/sheet.py           the staff, a click, and port timing
    python benchmarks/sheet.py FOLDER    finding and opening tunes, among ten copies of a folder

The browser is running already, as a user's usually is.
"""

import json
import os
import re
import select
import shutil
import statistics
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from support import servers
from support.browser import chromium, download, panel, serving, tab, visiting
from support.process import SAMPLES, running, soundless
from support.pseudo_terminal import in_terminal
from timing import PROBE, steadiness

RUNS = 9
ONE_NOTE = "X:1\nT:One note\nM:4/4\nL:1/4\nQ:1/4=240\nK:C\nz4|z3c|\n"
TITLES = ["soldier's joy", "saint anne", "drowsy maggie", "speed the plough", "morpeth rant", "jig"]
# From an event to the frame in which a part of the page has changed, by the browser's own clock.
STOPWATCH = """([name, part]) => {
    window.lap = new Promise((done) => addEventListener(name, ({timeStamp}) => {
        const observer = new MutationObserver(() => {
            observer.disconnect();
            requestAnimationFrame(() => setTimeout(() => done(performance.now() - timeStamp)));
        });
        observer.observe(document.querySelector(part), {childList: true});
    }, {once: true, capture: true}));
}"""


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


def finding(browser, folder: Path, scratch: Path) -> None:
    for copy in range(10):
        shutil.copytree(folder, scratch / "tunes" / str(copy), copy_function=shutil.copyfile)
    env = soundless(XDG_CACHE_HOME=os.environ.get("XDG_CACHE_HOME", str(scratch)))
    with visiting(browser, [scratch / "tunes"], env) as page:
        box = panel(page, "Tunes").get_by_role("searchbox")
        page.locator("#meter option").nth(1).wait_for(state="attached", timeout=0)  # indexed
        print(page.locator("#found").text_content())
        listed, drawn = [], []
        for title in TITLES * 3:
            page.evaluate(STOPWATCH, ["input", "#tunes"])
            box.fill(title)
            listed.append(page.evaluate("lap") / 1000)
            assert page.locator("#tunes li").count(), f"no title is like {title}"
            page.evaluate(STOPWATCH, ["keydown", "div.staff"])
            box.press("Enter")
            drawn.append(page.evaluate("lap") / 1000)
    report("from typing a title to its matches", listed)
    report("from Enter to the tune's staff", drawn)


def port_timing(browser, jack: dict) -> None:
    """As in `timing.py`: the terminal view alone, with the page, and with the page kept busy."""
    words = ["-p", "FluidSynth", SAMPLES / "reel.abc", "--times", 2, "--speed", 120]
    for name in "terminal view", "terminal view and page", "page making every download":
        more = ["--sheet"] * ("page" in name)
        with tempfile.NamedTemporaryFile() as log:
            command = [sys.executable, PROBE, "abcplay", log.name, *words, *more]
            with in_terminal(command, jack | {"BROWSER": "true"}) as terminal:
                if more:
                    terminal.see("q quit", "http://")
                    with tab(browser, re.search(r"http://\S+", terminal.text())[0]) as page:
                        for kind in ("PDF", "ABC", "MP3", "MIDI", "Page") * ("download" in name):
                            download(page, kind)
                        page.get_by_text("The end").wait_for(timeout=120_000)
                    terminal.press("q")
                terminal.process.wait()
            steadiness(name, json.load(log))


def main() -> None:
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        os.environ["XDG_DATA_HOME"] = f"{folder}/data"  # the page remembers tunes there
        if sys.argv[1:]:
            finding(browser, Path(sys.argv[1]), Path(folder))
            return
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
