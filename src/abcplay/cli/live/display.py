"""Showing a performance from a thread of its own, so that a slow terminal never delays a note."""

import sys
import threading
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext, suppress

from abcplay.cli import reports
from abcplay.cli.live.now_playing import NowPlaying
from abcplay.cli.live.timeline import lyric_lines
from abcplay.performance.sequence import Sequence

_FRAME = 0.04  # seconds
_PATIENCE = 2.0  # with a terminal or pipe that takes nothing

Drawing = AbstractContextManager[Callable[[], None]]


class Display:
    def __init__(self, begin: Callable[[NowPlaying], Drawing], playing: NowPlaying) -> None:
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, args=(begin, playing), daemon=True)
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        self._thread.join(_PATIENCE)

    def _run(self, begin: Callable[[NowPlaying], Drawing], playing: NowPlaying) -> None:
        with suppress(OSError), begin(playing) as draw:  # the music goes on if the reader leaves
            draw()
            while not self._stopping.wait(_FRAME):
                draw()
            draw()


def live_view(playing: NowPlaying) -> Drawing:
    from abcplay.cli.live.view import on_screen  # rich is slow to import, so the music starts first

    return on_screen(playing)


def plain_lyrics(playing: NowPlaying) -> Drawing:
    """Print each line of words as its first syllable is sung, and whose turn it is in an echo."""
    timeline, sequencer = playing.controls.timeline, playing.controls.sequencer
    lines = next(filter(None, map(lyric_lines, playing.voices_by_interest())), [])
    printed = laps_printed = 0
    turn_printed: str | None = None

    def draw() -> None:
        nonlocal printed, laps_printed, turn_printed
        position, laps = sequencer.heard()
        if (turn := timeline.turn_at(timeline.clock.tick(position))) != turn_printed:
            turn_printed = turn
            print(f"  ({turn})", flush=True)
        if laps > laps_printed:
            start = timeline.sequence.loop_start or 0
            printed, laps_printed = sum(line.ticks[0] < start for line in lines), laps
        while printed < len(lines) and lines[printed].ticks[0] <= timeline.clock.tick(position):
            print("  " + "".join(lines[printed].syllables).rstrip(), flush=True)
            printed += 1

    return nullcontext(draw)


def announce(sequence: Sequence) -> None:
    header = sequence.tunes[0].piece.header
    facts = ["a set"] if sequence.is_set else [header.key.name, header.meter.name]
    facts.append(reports.minutes(round(sequence.seconds())))
    shown = ", ".join(fact for fact in facts if fact != "none")
    print(f"{sequence.title or 'Untitled'} ({shown})")
    sys.stdout.flush()
