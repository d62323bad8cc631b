"""The microphone or keyboard, which is open only while a mode needs it."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TYPE_CHECKING

from abcplay.errors import AbcplayError
from abcplay.transport.commands import Action, Command, Listen, Load, Mode
from abcplay.transport.state import Listening, State
from abcplay.transport.steering.controls import Controls

if TYPE_CHECKING:
    from abcplay.collection.finder import Finder
    from abcplay.listening.listener import Listener
    from abcplay.transport.learner.learner import Learner


class Input:
    """A thread opens and closes it, since that is slow and the music may be playing."""

    def __init__(
        self,
        open_listener: Callable[[], "Listener"],
        send: Callable[[Command], object],
        finder: "Finder | None" = None,
    ) -> None:
        self.mode: Mode | None = None
        self.is_needed = False  # with no page, where its failure ends the playing
        self.goes_on = False  # to the next tune, once the last notes are marked
        self._open_listener, self._send, self._finder = open_listener, send, finder
        self._worker = ThreadPoolExecutor(1)
        self._opening: Future[Learner] | None = None

    def start(self, mode: Mode | None, controls: Controls | None = None) -> None:
        if mode == self.mode:
            return
        self._set_mode(mode)
        if controls and mode == "identify" and not controls.sequencer.has_ended:
            controls.set_paused(True)
        elif controls and mode in ("listen", "wait") and controls.sequencer.has_ended:
            controls.obey(Action.TOGGLE_PAUSE)

    def follow(self, controls: Controls | None, state: State) -> State:
        """The state, with what has been heard."""
        if self.is_needed and not controls:  # no view would show that it is open
            self._close()
        if not (self.mode and self._opening):
            return state._replace(listening=None) if state.listening else state
        if not self._opening.done():
            return state._replace(listening=Listening(self.mode), guesses=())
        try:
            return self._follow(self._opening.result(), controls, state._replace(guesses=()))
        except AbcplayError as error:
            if self.is_needed:
                raise
            return self._stop(state).with_notice(str(error))

    def settle(self) -> None:
        """Before the music: open it if the mode needs it, and wait for that."""
        if self.mode and not self._opening:
            self._set_mode(self.mode)
        self._finish_work()

    def suspend(self, during: Callable[[], object]) -> None:
        was_open = self._opening is not None
        self._close()
        self._finish_work()
        during()
        if was_open:
            self.settle()

    def close(self) -> None:
        self._close()
        self._worker.shutdown()

    def _follow(self, learner: "Learner", controls: Controls | None, state: State) -> State:
        if learner.marking:
            learner.marking.keeps_reports = self.goes_on
        state = state._replace(listening=learner.follow(controls, state.playing))
        if identified := learner.identified():
            tunes, guesses, problem = identified
            state = self._stop(state)._replace(guesses=guesses)
            if not tunes:
                return state.with_notice(problem)
            self._send(Load(tunes))
        if controls and self.goes_on and learner.marking and not learner.marking.is_busy:
            controls.sequencer.stop()
        return state

    def _stop(self, state: State) -> State:
        self._set_mode(None)
        self._send(Listen(None))  # for the transport to give the learner's voice back
        return state._replace(listening=None)

    def _set_mode(self, mode: Mode | None) -> None:
        self._close()
        self.mode, self._opening = mode, self._worker.submit(self._open, mode) if mode else None

    def _close(self) -> None:
        if self._opening:
            self._worker.submit(_close_listener, self._opening)
        self._opening = None

    def _finish_work(self) -> None:
        self._worker.submit(lambda: None).result()

    def _open(self, mode: Mode) -> "Learner":
        from abcplay.transport.learner.learner import Learner

        return Learner(mode, self._open_listener(), self._finder)


def _close_listener(opening: "Future[Learner]") -> None:
    if not opening.exception():
        opening.result().listener.close()
