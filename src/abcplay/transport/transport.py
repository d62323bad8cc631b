"""The one owner of what is playing."""

import gc
import time
from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import partial
from queue import SimpleQueue
from typing import TYPE_CHECKING, Any, Protocol

from abcplay.notation.book import Tune
from abcplay.notation.parser import parse_tune
from abcplay.performance.options import RANGES, Options
from abcplay.performance.sequence import Sequence
from abcplay.playback.output import LONGEST_WAIT, Output
from abcplay.playback.schedule import Schedule
from abcplay.score.score import make_score
from abcplay.transport import commands
from abcplay.transport.commands import Action, Command, Load, Reload
from abcplay.transport.controls import Controls
from abcplay.transport.prepare import PreparedTune, prepare
from abcplay.transport.state import State
from abcplay.transport.timeline import Timeline

if TYPE_CHECKING:
    from concurrent.futures import Future

_SPEED_STEP = 5  # percent
_MOST_WAITING = 64  # commands
_NEED_NO_SEQUENCE = {"speed", "transpose", "metronome"}


class Host(Protocol):
    """The program around the transport. It is called on the thread that plays."""

    def open_output(self, tune: Tune, sequence: Sequence) -> tuple[Output, str] | None:
        """Not before a tune is ready, so that mistakes in a file need no sound system to show."""

    def report(self, prepared: list[PreparedTune]) -> None: ...

    def attending(self, sequence: Sequence | None) -> AbstractContextManager[Callable[[], None]]:
        """For as long as a sequence plays, or none can. It gives what to call between notes."""


class Transport:
    """Any thread may call `send` and `state`."""

    def __init__(self, options: Options, is_set: bool, is_strict: bool) -> None:
        self.stays_at_end = False  # of each tune, for a client that shows it
        self.waits_for_tunes = False  # when the last has been played
        self._prepare = partial(prepare, is_set=is_set, is_strict=is_strict)
        self._is_set = is_set
        self._commands = SimpleQueue[Command]()
        self._state = State(options)
        self._controls: Controls | None = None
        self._output: tuple[Output, str] | None = None
        self._load = self._first = Load(())
        self._step = 1  # the way in which to skip a tune that cannot be played
        self._leaving: Command | None = None
        self._rebuilding: Future[Callable[[], None]] | None = None

    def send(self, command: Command) -> bool:
        """False if too many are waiting."""
        if has_room := self._commands.qsize() < _MOST_WAITING:
            self._commands.put(command)
        return has_room

    def state(self) -> State:
        return self._state

    def run(self, first: Load, host: Host) -> None:
        self._load = self._first = first
        while self._leaving is not Action.QUIT:
            self._leaving = self._controls = self._rebuilding = None
            if self._number < self._count:
                self._play(host)
            elif self.waits_for_tunes:
                self._change(tunes=self._load.tunes, diagnostics=(), refusal="", playing=None)
                self._wait(host)
            else:
                return
            match self._leaving:
                case Reload(read):
                    self._load = self._first = read()
                case Load() as load:
                    self._load = load

    @property
    def _number(self) -> int:
        return self._load.first

    @property
    def _count(self) -> int:
        """A set is played as one."""
        return min(len(self._load.tunes), 1) if self._is_set else len(self._load.tunes)

    def _change(self, **changes: Any) -> None:
        self._state = self._state._replace(**changes)

    def _play(self, host: Host) -> None:
        tunes, options = self._load.tunes, self._state.options
        chosen = tunes if self._is_set else [tunes[self._number]]
        self._scores = [make_score(parse_tune(tune), options.accidentals) for tune in chosen]
        sequence, prepared = self._prepare(self._scores, options)
        host.report(prepared)
        show = partial(
            self._change,
            tunes=tunes,
            number=self._number,
            piece=prepared[0].piece,
            diagnostics=tuple(found for tune in prepared for found in tune.diagnostics),
            refusal="" if sequence else prepared[0].refusal,
            playing=None,
        )
        if not sequence and self.stays_at_end and (self._state.piece or self.waits_for_tunes):
            show()
            return self._wait(host)
        if not sequence:
            return self._go_to(self._number + (self._step if self._number else 1))
        self._output = self._output or host.open_output(chosen[0], sequence)
        if not self._output:
            return self._go_to(self._count)
        self._controls = controls = Controls(Timeline(sequence), options, self._output[0])
        controls.sequencer.waits_at_end = self.stays_at_end
        show(output=self._output[1], playing=controls.playing())
        gc.collect(0)  # now, and not in the middle of the music
        with host.attending(sequence) as attend:
            controls.sequencer.run(partial(self._poll, attend))
        return None if self._leaving else self._go_to(self._number + 1)

    def _wait(self, host: Host) -> None:
        with host.attending(None) as attend:
            while not self._leaving:
                time.sleep(LONGEST_WAIT)
                self._poll(attend)

    def _poll(self, attend: Callable[[], None]) -> None:
        attend()
        if not self._commands.empty():
            self._obey(self._commands.get())
        elif self._rebuilding and self._rebuilding.done():
            take_up, self._rebuilding = self._rebuilding.result(), None
            take_up()
        if self._controls:
            playing = self._controls.playing()
            piece, pieces = playing.timeline.piece_at(playing.tick), playing.timeline.set_pieces
            number = pieces.index(piece) if pieces else self._number
            self._change(playing=playing, piece=piece, number=number)

    def _obey(self, command: Command) -> None:
        controls, options = self._controls, self._state.options
        match command:
            case Action.QUIT | Load() | Reload():
                self._leave(command)
            case commands.StepTune(by) if controls and controls.step_in_set(by):
                pass
            case commands.StepTune(by) if self._number < self._count:
                if not (self.stays_at_end and self._number + by == self._count):
                    self._go_to(max(self._number + by, 0))
            case commands.ChooseTune(number) if controls and self._is_set:
                controls.choose_in_set(number)
            case commands.ChooseTune(number) if self._count:
                self._go_to(min(number, self._count - 1))
            case Action.RESTART | Action.TOGGLE_PAUSE if not controls:
                is_over = self._number == self._count
                self._go_to(
                    self._first.first if is_over else min(self._number + 1, self._count - 1)
                )
            case commands.StepSpeed(by):
                self._set_options(speed=_within("speed", options.speed + by * _SPEED_STEP))
            case commands.StepPitch(by):
                self._set_options(transpose=_within("transpose", options.transpose + by))
            case Action.TOGGLE_METRONOME:
                self._set_options(metronome=not options.metronome)
            case commands.SetOptions(changes):
                self._set_options(**changes)
            case commands.Suspend(during) if controls:
                controls.sequencer.suspend(during)
            case commands.Suspend(during):
                self._output[0].suspend(during) if self._output else during()
            case _ if controls:
                controls.obey(command)

    def _go_to(self, number: int) -> None:
        self._step = -1 if number < self._number else 1
        self._leave(self._load._replace(first=number))

    def _leave(self, command: Command) -> None:
        self._leaving = command
        if self._controls:
            self._controls.sequencer.stop()

    def _set_options(self, **changes: Any) -> None:
        options, controls = self._state.options._replace(**changes), self._controls
        if controls and changes.keys() - _NEED_NO_SEQUENCE:
            from concurrent.futures import ThreadPoolExecutor

            self._rebuilding = ThreadPoolExecutor(1).submit(self._rebuild, controls, options)
            return
        self._change(options=options)
        if controls:
            controls.follow(options)
            controls.sequencer.adjust()

    def _rebuild(self, controls: Controls, options: Options) -> Callable[[], None]:
        """On a thread of its own, so that no note is late. It gives what is left to do."""
        sequence, prepared = self._prepare(self._scores, options)
        if not sequence:
            return partial(self._change, notice=(self._state.notice[0] + 1, prepared[0].refusal))
        timeline, schedule = Timeline(sequence), Schedule(sequence)

        def take_up() -> None:
            self._change(options=options)
            controls.switch(timeline, schedule, options)

        return take_up


def _within(name: str, value: float) -> float:
    lowest, highest = RANGES[name]
    return min(max(value, lowest), highest)
