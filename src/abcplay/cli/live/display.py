"""Showing a performance from a thread of its own, so that a slow terminal never delays a note."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from functools import cache
from typing import TYPE_CHECKING

from abcplay.cli import reports
from abcplay.cli.live.lyrics import lyric_lines
from abcplay.performance.sequence import Sequence
from abcplay.transport.state import Playing, State

if TYPE_CHECKING:
    from abcplay.cli.live.printer import Printer

_FRAME = 0.04  # seconds
_PATIENCE = 2.0  # with a terminal or pipe that takes nothing

Draw = Callable[[State, Playing], None]
Drawing = AbstractContextManager[Draw]


class Display:
    def __init__(self, begin: Callable[[], Drawing], read: Callable[[], State]) -> None:
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, args=(begin, read), daemon=True)
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        self._thread.join(_PATIENCE)

    def _run(self, begin: Callable[[], Drawing], read: Callable[[], State]) -> None:
        with suppress(OSError), begin() as draw:  # the music goes on if the reader leaves
            is_last = False
            while (state := read()).playing:
                draw(state, state.playing)
                if is_last:
                    return
                is_last = self._stopping.wait(_FRAME)


def live_view(address: str) -> Drawing:
    from abcplay.cli.live.view import on_screen  # rich is slow to import, so the music starts first

    return on_screen(address)


@contextmanager
def without_view(has_words: bool, printer: "Printer | None") -> Iterator[Draw]:
    draw_words = _plain_lyrics()

    def draw(state: State, playing: Playing) -> None:
        if has_words:
            draw_words(state, playing)
        if printer:
            printer.draw(state, playing)

    yield draw
    if printer:
        printer.clear()


def _plain_lyrics() -> Draw:
    """Print each line of words as its first syllable is sung, and whose turn it is in an echo."""
    lines_of = cache(lyric_lines)
    printed = laps_printed = 0
    turn_printed: str | None = None

    def draw(state: State, playing: Playing) -> None:
        nonlocal printed, laps_printed, turn_printed
        timeline, laps = playing.timeline, playing.laps
        lines = next(filter(None, map(lines_of, state.voices_by_interest())), [])
        if (turn := timeline.turn_at(playing.tick)) != turn_printed:
            turn_printed = turn
            print(f"  ({turn})", flush=True)
        if laps > laps_printed:
            start = timeline.sequence.loop_start or 0
            printed, laps_printed = sum(line.ticks[0] < start for line in lines), laps
        while printed < len(lines) and lines[printed].ticks[0] <= playing.tick:
            print("  " + "".join(lines[printed].syllables).rstrip(), flush=True)
            printed += 1

    return draw


def announce(sequence: Sequence) -> None:
    header = sequence.tunes[0].piece.header
    facts = ["a set"] if sequence.is_set else [header.key.name, header.meter.name]
    facts.append(reports.minutes(round(sequence.seconds())))
    shown = ", ".join(fact for fact in facts if fact != "none")
    print(f"{sequence.title or 'Untitled'} ({shown})")
    sys.stdout.flush()
