"""How many tunes of a folder come out as valid MusicXML with the right notes, and are drawn well.

python benchmarks/engraving.py FOLDER [--validate N] [--read-back N] [--draw N] [--transpose N]
    [--lines N] [--overlaps N] [--width PIXELS] [--tab KIND]
"""

import argparse
import re
import shutil
import statistics
import sys
import time
from collections.abc import Callable
from pathlib import Path

from playwright.sync_api import sync_playwright

import abcplay
from abcplay.collection.folders import files_below
from abcplay.engraving.svg import Engraver
from abcplay.engraving.tablature.line import musicxml_with_tab
from abcplay.score.score import make_score
from abcplay.score.transposition import transposition

sys.path += [str(Path(__file__).parents[1] / folder) for folder in ("tests", "tests/engraving")]
from read_back import played, read_back, schema_errors

Tune = tuple[str, abcplay.Piece]


# Chromium gives each text's place and width, and a canvas how high and low its ink reaches.
OVERLAPS = """() => {
  const canvas = document.createElement("canvas").getContext("2d");
  const page = document.querySelector("svg").getBoundingClientRect();
  const boxes = [...document.querySelectorAll("text")].map((text) => {
    const { left, right } = text.getBoundingClientRect(), place = text.getScreenCTM();
    canvas.font = getComputedStyle(text.firstElementChild ?? text).font;
    const ink = canvas.measureText(text.textContent), y = text.y.baseVal[0].value;
    const at = (down) => place.d * (y + down) + place.f;
    const [top, bottom] = [at(-ink.actualBoundingBoxAscent), at(ink.actualBoundingBoxDescent)];
    return { words: text.textContent, left, right, top, bottom };
  });
  const meet = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 0.5
    && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 0.5;
  const isOutside = (a) => a.left < page.left || a.right > page.right || a.top < page.top;
  return boxes.flatMap((a, index) => [
    ...boxes.slice(0, index).filter((b) => meet(a, b)).map((b) => `${a.words} on ${b.words}`),
    ...(isOutside(a) ? [`${a.words} is off the page`] : []),
  ]);
}"""


def typed_lines(piece: abcplay.Piece) -> int:
    """Counted in the text, for a tune of one voice with 3 to 9 bars on every line; else 0."""
    body = re.split(r"(?m)^K:.*", piece.source.text[piece.start : piece.end], maxsplit=1)[-1]
    music = re.sub(r'(?m)^[A-Za-z+]:.*|%.*|"[^"\n]*"|![^!|\n]*!', "", body)
    lines = re.sub(r"\\\s*\n\s*", "", music).splitlines()
    bars = [re.split(r"\||::", line) for line in lines if line.strip()]
    counts = [sum(bool(re.search("[A-Ga-gzZx]", bar)) for bar in line) for line in bars]
    is_plain = len(piece.voices) == 1 and not re.search("[$!]", music)
    return len(counts) if is_plain and all(3 <= count <= 9 for count in counts) else 0


def spread(tunes: list[Tune], count: int) -> list[Tune]:
    """So many tunes, evenly from first to last."""
    count = min(count, len(tunes))
    return [tunes[index * len(tunes) // count] for index in range(count)]


def report(what: str, tunes: list[Tune], fault: Callable[[abcplay.Piece], str]) -> None:
    good = 0
    for name, piece in tunes:
        try:
            found = fault(piece)
        except Exception as error:
            found = repr(error)
        good += not found
        if found:
            print(f"  {name}: {found[:200]}")
    if tunes:
        print(f"{what}: {good} of {len(tunes)} ({good / len(tunes):.1%})", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder")
    parser.add_argument("--validate", type=int, metavar="N", default=1000)
    parser.add_argument("--read-back", type=int, metavar="N", default=300)
    parser.add_argument("--draw", type=int, metavar="N", default=100)
    parser.add_argument("--transpose", type=int, default=0)
    parser.add_argument("--lines", type=int, metavar="N", default=100)
    parser.add_argument("--overlaps", type=int, metavar="N", default=100)
    parser.add_argument("--width", type=int, metavar="PIXELS")
    parser.add_argument("--tab", metavar="KIND")
    options = parser.parse_args()
    tunes = [
        (f"{path} #{position}", piece)
        for path in files_below(options.folder)
        for position, piece in enumerate(abcplay.read(path), 1)
        if piece.voices
    ]
    seconds: dict[str, list[float]] = {"write": [], "draw": []}

    def write(piece: abcplay.Piece) -> bytes:
        start = time.process_time()
        score = make_score(piece)
        musicxml, _ = musicxml_with_tab(score, transposition(score, options.transpose), options.tab)
        seconds["write"].append(time.process_time() - start)
        return musicxml

    def invalid(piece: abcplay.Piece) -> str:
        return "; ".join(schema_errors(write(piece)))

    def different(piece: abcplay.Piece) -> str:
        heard, read = played(piece, transpose=options.transpose), read_back(write(piece))
        # As sets, since notes in unison on one channel are played as one.
        differences = sorted({note[:2] for note in heard} ^ {note[:2] for note in read})
        return "".join(f"pitch {pitch} at quarter {start}" for start, pitch in differences[:1])

    def undrawn(piece: abcplay.Piece) -> str:
        musicxml = write(piece)
        start = time.perf_counter()
        page = engraver.svg(musicxml, options.width)
        seconds["draw"].append(time.perf_counter() - start)
        notes = re.findall(r'<note id="(n[0-9-]+)">(?!\s*<rest)', musicxml.decode())
        missing = set(notes) - set(re.findall(r'<g id="(n[0-9-]+)" class="note', page))
        is_wrecked = re.search(r'[ ,("]-?[0-9]{9}', re.sub(">[^<]*<", "", page))
        return f"{len(missing)} notes are missing" if missing else "wrecked" * bool(is_wrecked)

    def broken_otherwise(piece: abcplay.Piece) -> str:
        drawn = engraver.svg(write(piece), options.width).count('class="system"')
        return "" if drawn == typed_lines(piece) else f"{drawn} for {typed_lines(piece)}"

    def overlapping(piece: abcplay.Piece) -> str:
        tab.set_content(engraver.svg(write(piece), options.width))
        return "; ".join(tab.evaluate(OVERLAPS))

    report("valid against the schema", spread(tunes, options.validate), invalid)
    report("read back with the notes played", spread(tunes, options.read_back), different)
    start = time.perf_counter()
    with Engraver() as engraver:
        engraver.svg(write(tunes[len(tunes) // 2][1]))
        print(f"first staff, from starting the worker: {time.perf_counter() - start:.2f} s")
        report("drawn with every note", spread(tunes, options.draw), undrawn)
        plain = [tune for tune in tunes if typed_lines(tune[1])]
        report("with the lines that were typed", spread(plain, options.lines), broken_otherwise)
        if options.overlaps:
            with sync_playwright() as playwright:
                tab = playwright.chromium.launch(
                    executable_path=shutil.which("chromium")
                ).new_page()
                report("with no text on text", spread(tunes, options.overlaps), overlapping)
    for step, times in seconds.items():
        if times:
            median, most = statistics.median(times) * 1000, max(times) * 1000
            print(f"to {step} a tune: median {median:.0f} ms, most {most:.0f} ms")


if __name__ == "__main__":
    main()
