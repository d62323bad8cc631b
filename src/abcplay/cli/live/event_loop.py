"""Answering the user while a tune plays: keys, Ctrl-Z, saves and the display."""

import gc
import os
import signal
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from enum import Enum
from typing import Protocol

from abcplay.cli.live import display
from abcplay.cli.live.now_playing import NowPlaying
from abcplay.cli.live.terminal import Terminal
from abcplay.cli.watch import Watcher
from abcplay.playback.output import LONGEST_WAIT, Output

# How long the display's thread may keep the sequencer's waiting. Python's own is 5 ms.
_SWITCH_INTERVAL = 0.0002


class StopReason(Enum):
    NEXT = "n"
    PREVIOUS = "p"
    QUIT = "q"
    SAVED = "saved"
    CHOSEN = "chosen"  # a tune from the page's list


_STOP_EVENTS = {way.value for way in StopReason}


class Remote(Protocol):
    """Something besides the terminal that steers: the page of `--sheet`."""

    def next_key(self) -> str | None:
        """Carry out what is waiting. Return it instead if it is a key, or a reason to stop."""


class EventLoop:
    def __init__(self, watcher: Watcher | None, is_quiet: bool, remote: Remote | None) -> None:
        self.has_keys = sys.stdout.isatty() and os.environ.get("TERM") != "dumb"
        self._terminal = Terminal() if self.has_keys else None
        self._watcher, self._is_quiet = watcher, is_quiet
        self._remote = remote
        self._is_in_front = False
        self._must_suspend = False
        self._keys: list[str] = []  # those typed after `n` are for the next tune
        self._playing: NowPlaying | None = None
        self._display: display.Display | None = None
        sys.setswitchinterval(_SWITCH_INTERVAL)

    def play(self, playing: NowPlaying, is_last: bool) -> StopReason:
        reason = StopReason.NEXT
        controls = playing.controls

        def poll() -> None:
            nonlocal reason
            if self._must_suspend:
                controls.sequencer.suspend(self._suspend)
            event = self._next_event()
            if event in ("n", "p") and controls.step_in_set(1 if event == "n" else -1):
                return
            if event == "n" and is_last and self._remote:
                return  # the page stays until the user quits
            if event in _STOP_EVENTS:
                reason = StopReason(event)
                controls.sequencer.stop()
            elif event:
                controls.press(event)

        controls.sequencer.waits_at_end = self._remote is not None
        gc.collect(0)  # now, and not in the middle of the music
        self._playing = playing
        try:
            with self._catching_ctrl_z():
                controls.sequencer.run(poll)
        finally:
            self._stop_display()
            self._playing = None
        return reason

    def wait_for_save(self, output: Output | None) -> StopReason:
        """With a page, another tune may be chosen meanwhile."""
        endings = {"r", "space", *(_STOP_EVENTS if self._remote else ("q", StopReason.SAVED.value))}
        if self._watcher and not self._is_quiet:
            keys = "r plays again, q quits" if self.has_keys else "Ctrl-C quits"
            print(f"Waiting for a save; {keys}", flush=True)
        with self._catching_ctrl_z():
            while (event := self._next_event()) not in endings:
                if self._must_suspend and output:
                    output.suspend(self._suspend)
                elif self._must_suspend:
                    self._suspend()
                time.sleep(LONGEST_WAIT)
        return StopReason.NEXT if event in ("r", "space") else StopReason(event)

    def close(self) -> None:
        if self._terminal:
            self._terminal.close()

    def _next_event(self) -> str | None:
        if self._terminal and not self._is_in_front and self._terminal.is_ours():
            self._is_in_front = True
            self._terminal.take()
        is_visible = self._is_in_front or not self._terminal
        if self._playing and not self._display and is_visible and not self._is_quiet:
            begin = display.live_view if self._terminal else display.plain_lyrics
            self._display = display.Display(begin, self._playing)
        if self._watcher and self._watcher.was_saved():
            return StopReason.SAVED.value
        if self._remote and (key := self._remote.next_key()):
            return key
        if self._terminal and not self._keys:
            self._keys = self._terminal.keys()
        return self._keys.pop(0) if self._keys else None

    def _stop_display(self) -> None:
        if self._display:
            self._display.stop()
            self._display = None

    @contextmanager
    def _catching_ctrl_z(self) -> Iterator[None]:
        """Only note it, since the handler may run in the middle of anything."""
        if sys.platform == "win32":
            yield
            return
        usual = signal.signal(signal.SIGTSTP, lambda *_: setattr(self, "_must_suspend", True))
        try:
            yield
        finally:
            signal.signal(signal.SIGTSTP, usual)

    def _suspend(self) -> None:
        self._must_suspend = self._is_in_front = False
        if self._terminal:
            self._stop_display()
            self._terminal.give_back()
        if sys.platform != "win32":
            ours = signal.signal(signal.SIGTSTP, signal.SIG_DFL)
            signal.raise_signal(signal.SIGTSTP)
            signal.signal(signal.SIGTSTP, ours)
