"""The page as the player sees it: something to show tunes on, and a source of commands."""

import queue
import threading
import webbrowser
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from abcplay.cli.live.event_loop import StopReason
from abcplay.cli.live.now_playing import NowPlaying
from abcplay.cli.prepare import PreparedTune
from abcplay.engraving.musicxml import musicxml_bytes
from abcplay.engraving.svg import Engraver
from abcplay.errors import AbcplayError
from abcplay.notation.ast import Piece
from abcplay.notation.book import Tune
from abcplay.notation.diagnostics import Diagnostic, offset_of
from abcplay.page.server import Command, Server
from abcplay.page.state import Follower, problems_in
from abcplay.performance.options import Options

_TEXT_BROWSERS = ("www-browser", "links", "elinks", "lynx", "w3m")  # they would take the terminal
_MOST_WAITING = 64  # commands


class _Shown(NamedTuple):
    """It is replaced whole, so that the server's threads never see half of a change."""

    serial: int
    tunes: list[Tune]
    index_in_list: int
    follower: Follower | None  # `None` for a tune that cannot be played
    piece: Piece
    diagnostics: list[Diagnostic]
    refusal: str

    def now(self) -> tuple[int, Piece]:
        """The tick that is heard, and the piece there, which changes in a set."""
        if not self.follower:
            return 0, self.piece
        tick = self.follower.tick()
        return tick, self.follower.playing.piece_at(tick)

    def set_pieces(self) -> list[Piece]:
        return self.follower.playing.controls.timeline.set_pieces if self.follower else []


class Page:
    """The main thread shows tunes and calls `next_key`. The server calls the rest."""

    def __init__(self, options: Options, shows_notes: bool) -> None:
        self._options, self._shows_notes = options, shows_notes
        self._engraver = Engraver()
        self._commands = queue.Queue[Command](_MOST_WAITING)
        self._shown: _Shown | None = None
        self._transpose = options.transpose
        self._notice = 0, ""  # numbered, so that the same words can be shown twice
        self._draw = lru_cache(maxsize=16)(self._draw_anew)
        self._server = Server(self)
        self.address = self._server.address
        self.chosen = 0  # the tune that was last picked from the list

    @property
    def is_open(self) -> bool:
        return self._shown is not None

    def show(self, playing: NowPlaying, tunes: list[Tune], index: int) -> None:
        self._show(tunes, index, Follower(playing), playing.piece_at(0), playing.diagnostics, "")

    def show_failure(self, tune: PreparedTune, tunes: list[Tune], index: int) -> None:
        self._show(tunes, index, None, tune.piece, list(tune.diagnostics), tune.refusal.strip())

    def show_no_tune(self) -> None:
        """After a save that left none. The last staff stays, but nothing plays."""
        if shown := self._shown:
            self._show([], 0, None, shown.piece, [], "There is no tune to play now.")

    def next_key(self) -> str | None:
        if self._commands.empty() or not self._shown:
            return None
        command, shown = self._commands.get(), self._shown
        if command.name == "key":
            return command.key
        if command.name == "tune" and not shown.set_pieces():
            self.chosen = min(command.first, len(shown.tunes) - 1)
            return StopReason.CHOSEN.value
        if shown.follower:
            self._steer(command, shown, shown.follower)
        return None

    def close(self) -> None:
        self._server.close()
        self._engraver.close()

    def accept(self, command: Command) -> bool:
        try:
            self._commands.put_nowait(command)
        except queue.Full:
            return False
        return True

    def state(self) -> dict[str, object]:
        shown = self._current()
        tick, piece = shown.now()
        pieces = shown.set_pieces()
        index = pieces.index(piece) if pieces else shown.index_in_list
        return (shown.follower.state(tick) if shown.follower else {}) | {
            "tune": f"{shown.serial}.{index}",
            "book": id(shown.tunes),
            "index": index,
            "count": len(pieces or shown.tunes),
            "title": piece.title,
            "transpose": self._transposition(shown),
            "notice": self._notice,
        }

    def titles(self) -> list[tuple[int | None, str]]:
        shown = self._current()
        return [(tune.number, tune.title) for tune in shown.set_pieces() or shown.tunes]

    def staff(self, width: int) -> dict[str, object]:
        shown = self._current()
        _, piece = shown.now()
        own = [
            d
            for d in shown.diagnostics
            if not shown.set_pieces() or piece.start <= offset_of(d) <= piece.end
        ]
        svg, failure = "", shown.refusal
        try:
            svg = self._draw(piece, self._transposition(shown), width)[0] if piece.voices else ""
        except AbcplayError as error:
            failure = f"The staff cannot be drawn: {error}"
        return {
            "svg": svg,
            "failure": failure,
            "problems": problems_in(piece, own, self._shows_notes),
        }

    def printed_pages(self) -> list[str]:
        shown = self._current()
        with suppress(AbcplayError):  # the page then prints what it has on the screen
            return self._draw(shown.now()[1], self._transposition(shown), None)
        return []

    def _current(self) -> _Shown:
        assert self._shown, "the server starts with the first tune"
        return self._shown

    def _transposition(self, shown: _Shown) -> int:
        if shown.follower:
            self._transpose = (
                self._options.transpose + shown.follower.playing.controls.adjustments.transpose
            )
        return self._transpose

    def _draw_anew(self, piece: Piece, transpose: int, width: int | None) -> list[str]:
        musicxml = musicxml_bytes(piece, transpose, self._options.accidentals)
        return self._engraver.pages(musicxml, width, paged=width is None)

    def _show(
        self,
        tunes: list[Tune],
        index: int,
        follower: Follower | None,
        piece: Piece,
        diagnostics: list[Diagnostic],
        refusal: str,
    ) -> None:
        before = self._shown
        self._shown = _Shown(
            before.serial + 1 if before else 0, tunes, index, follower, piece, diagnostics, refusal
        )
        if not before:
            self._server.start()
            print(f"The staff is at {self.address}", flush=True)
            threading.Thread(target=_open_browser, args=(self.address,), daemon=True).start()

    def _steer(self, command: Command, shown: _Shown, follower: Follower) -> None:
        controls, places, now = follower.playing.controls, follower.places, follower.tick()
        timeline = controls.timeline
        tick = None
        if command.name == "mute":
            return controls.toggle_voice(command.first)
        if command.name == "tune":
            chosen = shown.set_pieces()[command.first :][:1]
            tick = next(
                (tune.tick for tune in timeline.sequence.tunes if tune.piece in chosen), None
            )
        elif command.name == "play":
            tick = places.moment_of(command.first, now, follower.loop())
        elif bars := places.bars_between(command.first, command.last, now):
            controls.sequencer.loop = None
            controls.play_from(timeline.start_of(bars[0]))
            return controls.loop_bars(*bars)
        if tick is None:
            self._notice = self._notice[0] + 1, "That is outside what is being played."
            return None
        return controls.play_from(timeline.clock.seconds(tick))


def _open_browser(address: str) -> None:
    """From a thread, since some ways to start a browser wait until it is closed."""
    with suppress(webbrowser.Error, OSError):
        if getattr(webbrowser.get(), "name", "") in _TEXT_BROWSERS:
            return
    with suppress(webbrowser.Error, OSError):
        webbrowser.open(address)
