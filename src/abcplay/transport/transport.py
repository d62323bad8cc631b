"""The one owner of what is playing."""

import gc
import threading
import time
from collections.abc import Callable
from contextlib import closing, nullcontext
from functools import partial
from queue import SimpleQueue
from typing import TYPE_CHECKING, Any

from abcplay.errors import AbcplayError
from abcplay.playback.output import LONGEST_WAIT, Output
from abcplay.setlist.messages import Report
from abcplay.setlist.setlist import Setlist
from abcplay.setlist.values import RANGES
from abcplay.transport import commands, mix
from abcplay.transport.commands import Action, Command, MixChange, SetChange
from abcplay.transport.host import Host, Memory
from abcplay.transport.playlist import Playlist
from abcplay.transport.rebuilding import Rebuilder
from abcplay.transport.state import State
from abcplay.transport.steering.controls import Controls
from abcplay.transport.versions import (
    Attempt,
    Request,
    Version,
    attempt,
    without_what_does_not_suit,
)

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from abcplay.transport.learner.input import Input

_SPEED_STEP = 5  # percent
_MOST_WAITING = 64  # commands
_NO_TUNE = "There is no tune to play now. It starts when the file is saved."
_UNSUITED = "Some settings did not suit this tune, and are off now."


class Transport:
    """Any thread may call `send` and `state`."""

    def __init__(self, setlist: Setlist, executor: "Executor | None" = None) -> None:
        """The executor performs the music anew when the settings change."""
        self.stays_at_end = False  # of each tune, for a client that shows it
        self.waits_for_tunes = False  # when the last has been played
        self.input: Input | None = None
        self.memory: Memory | None = None
        self._loop: tuple[float, ...] | None = None  # that the tune was left with
        self._playlist = Playlist(setlist.items)
        self._rebuilder = Rebuilder(setlist.settings, executor)
        self._commands, self._sending = SimpleQueue[Command](), threading.RLock()
        self._sent = self._obeyed = 0
        self._passage = setlist.settings.passage
        self._state = State(
            setlist.settings, setlist.settings, self._playlist.items, self._playlist.in_hand
        )
        self._output: tuple[Output, str] | None = None
        self._controls: Controls | None = None
        self._played: tuple[Attempt, Controls] | None = None  # which a save may replace
        self._is_leaving = self._is_saved = self._is_retry = self._has_quit = False

    def send(self, command: Command) -> int:
        """The command's number, from 1, or 0 if too many are waiting."""
        with self._sending:  # a signal's handler may send too
            if self._commands.qsize() >= _MOST_WAITING:
                return 0
            self._commands.put(command)
            self._sent += 1
            return self._sent

    def state(self) -> State:
        return self._state

    def start_at(self, number: int) -> None:
        """Before `run`."""
        self._playlist.go_to(number)

    def quit(self) -> None:
        """For the host. Unlike a command, it lets no other tune begin."""
        self._has_quit = True
        self._leave()

    def run(self, host: Host) -> None:
        if self.stays_at_end:
            self._rebuilder.warm_up()
        with closing(self.input) if self.input else nullcontext():
            self._run(host)

    def _run(self, host: Host) -> None:
        while not self._has_quit and (self.waits_for_tunes or not self._playlist.is_over):
            is_after_save, self._is_saved, self._is_leaving = self._is_saved, False, False
            if self._playlist.is_over:
                self._wait(host, diagnostics=(), refusal=_NO_TUNE)
            elif made := self._prepare(host, is_after_save):
                self._play(host, *made, is_after_save)
            if self._is_saved:
                self._playlist.take_save(host.read_again(), self._state.tune)

    def _request(self) -> Request:
        mode = self.input.mode if self.input and self.input.mode != "identify" else None
        return Request(self._playlist.chosen(), self._rebuilder.wanted, mode)

    def _first_request(self, is_after_save: bool) -> Request:
        """A verse or a part that was chosen for one tune is not meant for the next."""
        is_same, self._is_retry, self._loop = is_after_save or self._is_retry, False, None
        request = self._request()
        if is_same:
            return request
        settings = request.settings._replace(passage=self._passage)
        if self.memory:
            settings, self._loop = self.memory.recall(request.item, settings)
        return request._replace(settings=settings)

    def _prepare(self, host: Host, is_after_save: bool) -> tuple[Attempt, Version] | None:
        """What cannot be played is skipped, unless someone is there to mend it or choose again."""
        is_shown = self.stays_at_end and self._state.piece is not None
        try:
            made = attempt(self._first_request(is_after_save))
        except AbcplayError as error:  # a file of the list has gone
            self._wait(host, diagnostics=(), refusal=str(error))
            return None
        is_recalled = made.request.settings.passage != self._passage
        if (is_shown or is_recalled) and (plainer := without_what_does_not_suit(made)):
            made, self._state = plainer, self._state.with_notice(_UNSUITED)
        if made.error and not (is_shown or self.waits_for_tunes):
            raise made.error
        for tune, prepared in zip(made.request.tunes, made.prepared, strict=True):
            host.report(tune, prepared.report)
        host.report(None, Report(refusal=str(made.error or "")))
        self._rebuilder.begin(made)
        if made.version:
            return made, made.version
        is_worked_on = is_after_save and self._played and self._played[1].stays_in_tune
        if is_shown or is_worked_on or (self.stays_at_end and self.waits_for_tunes):
            self._wait(host, **_shown(made))
        else:
            self._playlist.skip()
        return None

    def _play(self, host: Host, made: Attempt, version: Version, is_after_save: bool) -> None:
        tune = made.request.tunes[0]
        self._output = self._output or host.open_output(tune, version.sequence)
        if not self._output:
            self._playlist.is_over = True
            return
        self._controls = controls = Controls(version, self._output[0])
        controls.sequencer.waits_at_end = self.stays_at_end or made.request.mode == "listen"
        if is_after_save:
            from abcplay.transport.steering.saves import go_on_after_save

            go_on_after_save(made, controls, self._played, self._playlist.before_save)
        if self._loop is not None:
            controls.loop_numbered(self._loop)
        if self.input:
            self.input.settle()
        self._publish(**_shown(made), output=self._output[1])
        gc.collect(0)  # now, and not in the middle of the music
        with host.attending(version.sequence) as attend:
            controls.sequencer.run(partial(self._poll, attend))
        self._played, self._controls = (self._rebuilder.attempt or made, controls), None
        if not self._is_leaving:
            self._playlist.go_on(1)

    def _wait(self, host: Host, **shown: Any) -> None:
        self._publish(**shown, playing=None)
        with host.attending(None) as attend:
            while not self._is_leaving:
                time.sleep(LONGEST_WAIT)
                self._poll(attend)

    def _poll(self, attend: Callable[[], None]) -> None:
        attend()
        shown = {}
        if not self._commands.empty():
            self._obey(self._commands.get())
            self._obeyed += 1
        elif self._controls:
            shown = self._rebuild(self._controls)
        if not self._is_leaving:
            self._publish(**shown)

    def _publish(self, **changes: Any) -> None:
        playlist, rebuilder = self._playlist, self._rebuilder
        changes |= {"items": playlist.items, "number": playlist.number, "obeyed": self._obeyed}
        changes |= {"in_hand": playlist.in_hand, "plays_in_hand": playlist.plays_in_hand}
        changes |= {"settings": rebuilder.wanted, "wanted": rebuilder.wanted}
        changes["place_in_list"] = playlist.number
        if self._controls:
            changes["settings"] = rebuilder.heard
            changes["playing"] = playing = self._controls.playing()
            changes["piece"] = piece = playing.timeline.piece_at(playing.tick)
            if playing.timeline.set_pieces:
                changes["number"] = playing.timeline.pieces.index(piece)
        state = self._state._replace(**changes)
        is_changed = state.obeyed != self._state.obeyed or state.wanted is not self._state.wanted
        self._state = self.input.follow(self._controls, state) if self.input else state
        if self.memory and (is_changed or "chosen" in changes):
            self.memory.note(state)

    def _obey(self, command: Command) -> None:
        controls, wanted = self._controls, self._rebuilder.wanted
        match command:
            case Action.QUIT | Action.RELOAD:
                self._has_quit, self._is_saved = command is Action.QUIT, command is Action.RELOAD
                self._leave()
            case commands.StepSpeed(by):
                self._want(speed=_within("speed", wanted.playing.speed + by * _SPEED_STEP))
            case commands.StepPitch(by):
                self._want(transpose=_within("transpose", wanted.arrangement.transpose + by))
            case Action.TOGGLE_METRONOME:
                self._want(metronome=not wanted.practice.metronome)
            case commands.ChangeSettings(fields):
                self._want(**fields)
            case _ if controls and isinstance(command, MixChange):
                self._want(**mix.changes(controls.timeline, wanted.mix, command))
            case _ if isinstance(command, SetChange):
                self._change_set(command)
            case commands.Relist(items, item, number):
                chosen = self._state.chosen
                self._playlist.relist(items, number if item == chosen else -1, chosen)
            case commands.Say(text):
                self._state = self._state.with_notice(text)
            case commands.Listen(mode) if self.input:
                self.input.start(mode, controls)
                self._rebuilder.is_stale = True
            case Action.LOOP_WORST if controls and self._state.listening:
                if worst := self._state.listening.worst:
                    controls.obey(worst)
            case commands.Suspend(during):
                self._suspend(partial(self.input.suspend, during) if self.input else during)
            case _ if self._move(command):
                self._leave()
            case _ if controls:
                controls.obey(command)

    def _move(self, command: Command) -> bool:
        """Whether the command has chosen another tune or set."""
        playlist, controls = self._playlist, self._controls
        match command:
            case commands.Load(items, first) if items:
                playlist.load(items, first)
            case Action.PLAY_SET if playlist.in_hand.entries:
                playlist.plays_in_hand, playlist.is_over = True, False
            case commands.StepTune(by) if not playlist.is_over:
                if controls and controls.step_in_set(by):
                    return False
                if self.stays_at_end and by > 0 and playlist.is_last:
                    return False
                playlist.go_on(by)
            case commands.ChooseTune(number) if playlist.items and not self._state.is_set:
                playlist.load(playlist.items, number)
            case Action.RESTART | Action.TOGGLE_PAUSE if playlist.is_over:
                playlist.play_again()
            case Action.RESTART | Action.TOGGLE_PAUSE if not controls:
                playlist.go_on(0 if playlist.is_last else 1)
            case _:
                return False
        return True

    def _suspend(self, during: Callable[[], object]) -> None:
        holder = self._controls.sequencer if self._controls else self._output and self._output[0]
        holder.suspend(during) if holder else during()

    def _leave(self) -> None:
        self._is_leaving = True
        if self._controls:
            self._controls.sequencer.stop()

    def _change_set(self, change: SetChange) -> None:
        playlist = self._playlist
        try:
            playlist.change_set(change)
        except AbcplayError as error:
            self._state = self._state.with_notice(str(error))
            return
        self._rebuilder.is_stale |= playlist.plays_in_hand
        if playlist.plays_in_hand and not playlist.in_hand.entries:
            playlist.load(playlist.items, playlist.number)
            self._leave()
        elif playlist.plays_in_hand and not self._controls:
            self._leave()

    def _want(self, **changes: Any) -> None:
        is_heard_at_once = self._rebuilder.want(changes)
        if not self._controls:
            self._is_leaving = self._is_retry = not self._playlist.is_over  # it may play now
        elif is_heard_at_once:
            self._controls.follow(self._rebuilder.heard)

    def _rebuild(self, controls: Controls) -> dict[str, Any]:
        """What has changed in the state."""
        rebuilder = self._rebuilder
        if rebuilder.is_stale and not rebuilder.pending:
            rebuilder.start(self._request())
        elif rebuilt := rebuilder.result():
            made, schedule, _, problem = rebuilt
            self._state = self._state.with_notice(problem) if problem else self._state
            if made.version and schedule:
                controls.switch(made.version, schedule, rebuilder.heard)
                return _shown(made)
            controls.follow(rebuilder.heard)
        return {}


def _shown(made: Attempt) -> dict[str, Any]:
    return {
        "chosen": made.request.item,
        "scores": made.scores,
        "piece": made.scores[0].piece,
        "diagnostics": tuple(found for tune in made.prepared for found in tune.report.diagnostics),
        "refusal": "" if made.version else made.refusal,
    }


def _within(name: str, value: float) -> float:
    lowest, highest = RANGES[name]
    return min(max(value, lowest), highest)
