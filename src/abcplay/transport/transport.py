"""The one owner of what is playing."""

import gc
import time
from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import partial
from queue import SimpleQueue
from typing import TYPE_CHECKING, Any, Protocol

from abcplay.errors import AbcplayError
from abcplay.notation.book import Tune
from abcplay.performance.options import RANGES, Options
from abcplay.performance.sequence import Sequence
from abcplay.playback.output import LONGEST_WAIT, Output
from abcplay.playback.schedule import Schedule
from abcplay.transport import commands, mix
from abcplay.transport.commands import Action, Command, MixChange, SetChange
from abcplay.transport.controls import Controls
from abcplay.transport.playlist import Playlist
from abcplay.transport.prepare import PreparedTune
from abcplay.transport.state import State
from abcplay.transport.versions import Attempt, Request, attempt, without_what_does_not_suit

if TYPE_CHECKING:
    from concurrent.futures import Future

_SPEED_STEP = 5  # percent
_MOST_WAITING = 64  # commands
_NEED_NO_SEQUENCE = ("speed", "transpose", "metronome", "tab")
_NO_TUNE = "There is no tune to play now. It starts when the file is saved."
_UNSUITED = "Some settings did not suit this tune, and are off now."


class Host(Protocol):
    """The program around the transport. It is called on the thread that plays."""

    def open_output(self, tune: Tune, sequence: Sequence) -> tuple[Output, str] | None:
        """Not before a tune is ready, so that mistakes in a file need no sound system to show."""

    def report(self, prepared: list[PreparedTune], error: AbcplayError | None) -> None: ...

    def attending(self, sequence: Sequence | None) -> AbstractContextManager[Callable[[], None]]:
        """For as long as a sequence plays, or none can. It gives what to call between notes."""

    def read_again(self) -> list[Tune]: ...


class Transport:
    """Any thread may call `send` and `state`."""

    def __init__(self, tunes: list[Tune], options: Options, is_set: bool, is_strict: bool) -> None:
        self.stays_at_end = False  # of each tune, for a client that shows it
        self.waits_for_tunes = False  # when the last has been played
        self._playlist, self._is_strict = Playlist(tunes, is_set, options.times), is_strict
        self._commands = SimpleQueue[Command]()
        self._state = State(options, tunes)
        self._wanted = options  # the state has those that are heard
        self._output: tuple[Output, str] | None = None
        self._controls: Controls | None = None
        self._played: tuple[Attempt, Controls] | None = None  # which a save may replace
        self._rebuilding: Future[tuple[Attempt, Schedule | None]] | None = None
        self._is_stale = self._is_leaving = self._is_saved = self._has_quit = False

    def send(self, command: Command) -> bool:
        """False if too many are waiting."""
        if has_room := self._commands.qsize() < _MOST_WAITING:
            self._commands.put(command)
        return has_room

    def state(self) -> State:
        return self._state

    def run(self, host: Host) -> None:
        is_after_save = False
        while not self._has_quit and (self.waits_for_tunes or not self._playlist.is_over):
            self._is_stale = self._is_leaving = self._is_saved = False
            if self._playlist.is_over:
                self._wait(host, diagnostics=(), refusal=_NO_TUNE)
            else:
                self._play(host, is_after_save)
            if is_after_save := self._is_saved:
                self._playlist.take_save(host.read_again(), self._state.tune)

    def _request(self) -> Request:
        playlist = self._playlist
        return Request(playlist.chosen(), playlist.is_set, self._wanted, self._is_strict, None)

    def _play(self, host: Host, is_after_save: bool) -> None:
        playlist, is_shown = self._playlist, self.stays_at_end and self._state.piece is not None
        try:
            made = attempt(self._request())
        except AbcplayError as error:  # a file of the list has gone
            return self._wait(host, diagnostics=(), refusal=str(error))
        if is_shown and (plainer := without_what_does_not_suit(made)):
            made, self._wanted = plainer, plainer.request.options
            self._notify(_UNSUITED)
        if made.error and not (is_shown or self.waits_for_tunes):
            raise made.error
        host.report(made.prepared, made.error)
        self._attempt = made
        if not made.version and (is_shown or (self.stays_at_end and self.waits_for_tunes)):
            return self._wait(host, **_shown(made))
        if not made.version:
            return playlist.skip()
        self._output = self._output or host.open_output(
            made.request.chosen[0].tune, made.version.sequence
        )
        if not self._output:
            playlist.is_over = True
            return None
        self._controls = controls = Controls(made.version, self._output[0])
        controls.sequencer.waits_at_end = self.stays_at_end
        if is_after_save:
            from abcplay.transport.saves import go_on_after_save

            go_on_after_save(made, controls, self._played, playlist.before_save)
        self._publish(**_shown(made), options=self._wanted, output=self._output[1])
        gc.collect(0)  # now, and not in the middle of the music
        with host.attending(made.version.sequence) as attend:
            controls.sequencer.run(partial(self._poll, attend))
        self._played, self._controls, self._rebuilding = (self._attempt, controls), None, None
        return None if self._is_leaving else playlist.go_on(1)

    def _wait(self, host: Host, **shown: Any) -> None:
        self._publish(**shown, playing=None)
        with host.attending(None) as attend:
            while not self._is_leaving:
                time.sleep(LONGEST_WAIT)
                self._poll(attend)

    def _poll(self, attend: Callable[[], None]) -> None:
        attend()
        if not self._commands.empty():
            self._obey(self._commands.get())
        elif self._controls:
            self._rebuild(self._controls)
        if not self._is_leaving:
            self._publish()

    def _publish(self, **changes: Any) -> None:
        playlist = self._playlist
        changes |= {"tunes": playlist.tunes, "number": playlist.number}
        changes |= {"set_list": playlist.set_list, "is_set": playlist.is_set}
        if self._controls:
            changes["playing"] = playing = self._controls.playing()
            pieces = playing.timeline.pieces
            changes["piece"] = piece = playing.timeline.piece_at(playing.tick)
            changes["number"] = pieces.index(piece) if playlist.is_set else playlist.number
        self._state = self._state._replace(**changes)

    def _notify(self, text: str) -> None:
        self._state = self._state._replace(notice=(self._state.notice[0] + 1, text))

    def _obey(self, command: Command) -> None:
        controls, options = self._controls, self._wanted
        match command:
            case Action.QUIT | Action.RELOAD:
                self._has_quit, self._is_saved = command is Action.QUIT, command is Action.RELOAD
                self._leave()
            case commands.StepSpeed(by):
                self._want(speed=_within("speed", options.speed + by * _SPEED_STEP))
            case commands.StepPitch(by):
                self._want(transpose=_within("transpose", options.transpose + by))
            case Action.TOGGLE_METRONOME:
                self._want(metronome=not options.metronome)
            case commands.SetOptions(changes):
                self._want(**changes)
            case _ if controls and isinstance(command, MixChange):
                self._want(**mix.changes(controls.timeline, options, command))
            case _ if isinstance(command, SetChange):
                self._change_set(command)
            case commands.Suspend(during) if controls:
                controls.sequencer.suspend(during)
            case commands.Suspend(during):
                self._output[0].suspend(during) if self._output else during()
            case _ if self._move(command):
                self._leave()
            case _ if controls:
                controls.obey(command)

    def _move(self, command: Command) -> bool:
        """Whether the command has chosen another tune or set."""
        playlist, controls = self._playlist, self._controls
        match command:
            case commands.Load(tunes, first) if tunes:
                playlist.load(tunes, first)
            case Action.PLAY_SET if playlist.set_list:
                playlist.is_set, playlist.is_over = True, False
            case commands.StepTune(by) if not playlist.is_over:
                if controls and controls.step_in_set(by):
                    return False
                if self.stays_at_end and by > 0 and playlist.is_last:
                    return False
                playlist.go_on(by)
            case commands.ChooseTune(number) if playlist.tunes and not playlist.is_set:
                playlist.load(playlist.tunes, number)
            case Action.RESTART | Action.TOGGLE_PAUSE if playlist.is_over:
                playlist.play_again()
            case Action.RESTART | Action.TOGGLE_PAUSE if not controls:
                playlist.go_on(0 if playlist.is_last else 1)
            case _:
                return False
        return True

    def _leave(self) -> None:
        self._is_leaving = True
        if self._controls:
            self._controls.sequencer.stop()

    def _change_set(self, change: SetChange) -> None:
        playlist = self._playlist
        try:
            playlist.change_set(change)
        except AbcplayError as error:
            return self._notify(str(error))
        self._is_stale |= playlist.is_set
        if playlist.is_set and not playlist.set_list:
            playlist.load(playlist.tunes, playlist.number)
            self._leave()
        elif playlist.is_set and not self._controls:
            self._leave()
        return None

    def _want(self, **changes: Any) -> None:
        options = self._wanted._replace(**changes)
        try:
            options.validate()
        except AbcplayError as error:
            return self._notify(str(error))
        self._wanted = options
        if not self._controls:
            self._state = self._state._replace(options=options)
            self._is_leaving = not self._playlist.is_over  # they may let it be played
        elif changes.keys() - _NEED_NO_SEQUENCE:
            self._is_stale = True
        else:
            self._state = self._state._replace(options=self._state.options._replace(**changes))
            self._controls.follow(self._state.options)
        return None

    def _rebuild(self, controls: Controls) -> None:
        """On another thread, so that no note is late."""
        if self._rebuilding and self._rebuilding.done():
            (made, schedule), self._rebuilding = self._rebuilding.result(), None
            self._switch(controls, made, schedule)
        elif self._is_stale and not self._rebuilding:
            from concurrent.futures import ThreadPoolExecutor

            self._is_stale = False
            self._rebuilding = ThreadPoolExecutor(1).submit(
                _rebuilt, self._request(), self._attempt
            )

    def _switch(self, controls: Controls, made: Attempt, schedule: Schedule | None) -> None:
        live = {name: getattr(self._wanted, name) for name in _NEED_NO_SEQUENCE}
        if is_worse := made.failures > self._attempt.failures or not made.version:
            self._notify(made.reason)
        if is_worse and made.request.options._replace(**live) != self._state.options._replace(
            **live
        ):
            self._wanted = self._state.options
            self._is_stale |= made.request.chosen != self._attempt.request.chosen
        elif made.version and schedule:
            self._attempt, options = made, made.request.options._replace(**live)
            controls.switch(made.version, schedule, options)
            self._publish(**_shown(made), options=options)


def _rebuilt(request: Request, earlier: Attempt) -> tuple[Attempt, Schedule | None]:
    made = attempt(request, earlier)
    return made, Schedule(made.version.sequence) if made.version else None


def _shown(made: Attempt) -> dict[str, Any]:
    return {
        "chosen": made.request.chosen,
        "scores": made.scores,
        "piece": made.scores[0].piece,
        "diagnostics": tuple(found for tune in made.prepared for found in tune.diagnostics),
        "refusal": "" if made.version else made.refusal,
    }


def _within(name: str, value: float) -> float:
    lowest, highest = RANGES[name]
    return min(max(value, lowest), highest)
