"""The learner's part in what is playing, and what is heard of them."""

from typing import TYPE_CHECKING

from abcplay.errors import AbcplayError
from abcplay.listening.identifying.search import rank_with
from abcplay.listening.listener import Listener
from abcplay.listening.part import Lesson, followed_voice
from abcplay.notation.book import Tune
from abcplay.transport.commands import Mode
from abcplay.transport.learner.marking import Marking
from abcplay.transport.learner.waiting import Waiting
from abcplay.transport.state import Listening, Playing
from abcplay.transport.steering.controls import Controls

if TYPE_CHECKING:
    from abcplay.collection.catalogue import Match
    from abcplay.collection.finder import Finder

_INDEXING = "the tunes are being indexed; what you play is kept, and will then be looked up"


class Learner:
    def __init__(self, mode: Mode, listener: Listener, finder: "Finder | None") -> None:
        self.mode, self.listener = mode, listener
        self.marking = Marking(listener) if mode == "listen" else None
        self.waiting = Waiting(listener) if mode == "wait" else None
        self._finder, self._search = finder, None
        if mode == "identify" and finder:
            self._search = listener.identify(rank_with(finder))
        self._voice: int | None = None
        self._lesson: Lesson | None = None
        self._taught: object = None  # what the lesson was made from

    def follow(self, controls: Controls | None, playing: Playing | None) -> Listening:
        listener = self.listener
        if listener.failure:
            raise AbcplayError(listener.failure)
        if controls and playing and controls.version.request.mode == self.mode:
            self._follow_music(controls, playing)
        elif self.marking:
            self.marking.stop()
        shown = Listening(
            self.mode,
            listener.name,
            listener.is_microphone,
            listener.level,
            listener.notice,
            self._voice,
        )
        if self._search and self._finder and self._finder.progress:
            return shown._replace(advice=listener.notice or _INDEXING)
        if self.marking:
            return shown._replace(verdicts=self.marking.verdicts, reports=self.marking.reports)
        if self.waiting and (waiter := self.waiting.waiter):
            return shown._replace(awaited=waiter.next, heard=waiter.heard)
        return shown

    def identified(self) -> tuple[list[Tune], tuple["Match", ...], str] | None:
        """When the search is over: the tunes if it is sure, and else its guesses and the reason."""
        if not (self._finder and self._search and (result := self._search.result)):
            return None
        matches = tuple(match for match, _ in result.matches)
        if not result.is_sure:
            return [], matches, result.problem
        return [*map(self._finder.tune, matches)], (), ""

    def _follow_music(self, controls: Controls, playing: Playing) -> None:
        lesson, sequencer = self._lesson_for(controls), controls.sequencer
        if self.marking:
            self.marking.follow(controls, playing)
        if self.waiting:
            self.waiting.follow(controls, lesson)
        heard = sequencer.heard()
        is_still = playing.has_ended or heard.position < sequencer.count_ends(heard.laps)
        position = playing.position if is_still else heard.position
        self.listener.follow(lesson, position, 0 if is_still else heard.speed)

    def _lesson_for(self, controls: Controls) -> Lesson:
        """The learner's voice is left to them, unless there are gaps for them to play in."""
        sequence, sequencer = controls.timeline.sequence, controls.sequencer
        if not self._lesson or self._taught != _teaching(controls):
            mix = controls.version.request.settings.mix
            voices = range(len(controls.timeline.voices))
            named = followed_voice(sequence, mix.solo, mix.mute)
            chosen = [] if mix.solo else [mix.front, *controls.mutes.toggled_voices()]
            self._voice = next((n for n in chosen if n is not None and n in voices), named)
            controls.leave_to_learner(
                sequence.tracks[self._voice] if controls.version.request.is_voice_left_out else None
            )
            self._lesson = Lesson(sequence, self._voice, sequencer.muted, sequencer.transpose)
            self._taught = _teaching(controls)
        return self._lesson


def _teaching(controls: Controls) -> object:
    sequencer = controls.sequencer
    return controls.timeline, sequencer.muted, sequencer.transpose, controls.mutes.toggled_voices()
