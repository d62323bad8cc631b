"""Showing a performance from a thread of its own, so that a slow terminal never delays a note."""

import sys
import threading
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext, suppress
from typing import NamedTuple

from abcplay.cli import reports
from abcplay.cli.controls import Controls
from abcplay.cli.timeline import lyric_lines
from abcplay.notation.ast import Piece
from abcplay.notation.diagnostics import Diagnostic
from abcplay.performance.sequence import Track

_FRAME = 0.04  # seconds
_PATIENCE = 2.0  # with a terminal or pipe that takes nothing

Drawing = AbstractContextManager[Callable[[], None]]


class Show(NamedTuple):
    """All that there is to display."""

    piece: Piece
    warnings: list[Diagnostic]
    controls: Controls
    output: str
    place: str  # in the list of tunes
    has_soloists: bool

    def is_muted(self, voice: Track) -> bool:
        return self.controls.timeline.sequence.tracks.index(voice) in self.controls.sequencer.muted

    def voices_by_interest(self) -> list[Track]:
        """Singers either solo their own part or mute it, so that one comes first."""
        voices = self.controls.timeline.voices
        return sorted(voices, key=lambda voice: self.is_muted(voice) == self.has_soloists)


class Display:
    def __init__(self, begin: Callable[[Show], Drawing], show: Show) -> None:
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, args=(begin, show), daemon=True)
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        self._thread.join(_PATIENCE)

    def _run(self, begin: Callable[[Show], Drawing], show: Show) -> None:
        with suppress(OSError), begin(show) as draw:  # the music goes on if the reader leaves
            draw()
            while not self._stopping.wait(_FRAME):
                draw()
            draw()


def live_view(show: Show) -> Drawing:
    from abcplay.cli.view import on_screen  # rich is slow to import, so the music starts first

    return on_screen(show)


def plain_lyrics(show: Show) -> Drawing:
    """Print each line of words as its first syllable is sung."""
    timeline, sequencer = show.controls.timeline, show.controls.sequencer
    lines = next(filter(None, map(lyric_lines, show.voices_by_interest())), [])
    printed = laps_printed = 0

    def draw() -> None:
        nonlocal printed, laps_printed
        position, laps = sequencer.heard()
        if laps > laps_printed:
            start = timeline.sequence.loop_start or 0
            printed, laps_printed = sum(line.ticks[0] < start for line in lines), laps
        while printed < len(lines) and lines[printed].ticks[0] <= timeline.clock.tick(position):
            print("  " + "".join(lines[printed].syllables).rstrip(), flush=True)
            printed += 1

    return nullcontext(draw)


def announce(piece: Piece, seconds: float) -> None:
    facts = piece.header.key.name, piece.header.meter.name, reports.minutes(round(seconds))
    shown = ", ".join(fact for fact in facts if fact != "none")
    print(f"{piece.title or 'Untitled'} ({shown})")
    sys.stdout.flush()
