"""How things stand at a moment. A state never changes, so any thread may read it."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from abcplay.notation.ast import Piece
from abcplay.notation.book import Tune
from abcplay.notation.diagnostics import Diagnostic
from abcplay.performance.options import Options
from abcplay.performance.sequence import BACKING, Track
from abcplay.score.measures import Visit
from abcplay.score.score import Score
from abcplay.transport import mix
from abcplay.transport.playlist import SetEntry
from abcplay.transport.timeline import Timeline


class Echo(NamedTuple):
    """The ticks of the phrase, and in the learner's turn, their place in it."""

    start: int
    end: int
    learner: int | None


class Playing(NamedTuple):
    timeline: Timeline
    position: float  # what is heard, in seconds of the timeline
    tick: int
    length: float
    laps: int  # of a loop, since the last seek
    pass_number: int
    rate: float  # seconds of the timeline in a real one
    percent: float  # the true speed, with a ramp's
    shift: int  # semitones on top of the timeline's own transposition
    is_paused: bool
    is_counting_in: bool
    has_ended: bool
    loop: tuple[int, int] | None  # ticks
    mark: int | None  # the bar where a loop is to start
    muted: frozenset[int]  # tracks

    @property
    def bar(self) -> Visit:
        return self.timeline.bars[self.timeline.bar_at_tick(self.tick)]

    @property
    def beat(self) -> Fraction:
        return self.timeline.tempo_at(self.tick).beat

    @property
    def beats_a_minute(self) -> float:
        """A fermata does not count."""
        tempo = self.timeline.tempo_at(self.tick)
        return tempo.quarters_a_minute * tempo.stretch * self.rate / float(4 * tempo.beat)

    @property
    def transpose(self) -> int:
        """Semitones from what is written."""
        return self.timeline.sequence.tune_at(self.tick).transposition.semitones + self.shift

    @property
    def echo(self) -> Echo | None:
        if not (phrase := self.timeline.phrase_at(self.tick)):
            return None
        learner = self.tick - phrase.delay
        is_their_turn = phrase.end <= self.tick and phrase.start <= learner < phrase.end
        return Echo(phrase.start, phrase.end, learner if is_their_turn else None)

    @property
    def is_backing_on(self) -> bool | None:
        """`None` where there is no backing."""
        backing = self.timeline.tracks_with_role(*BACKING)
        return not self.muted.issuperset(backing) if backing else None

    def is_muted(self, voice: Track) -> bool:
        return self.timeline.sequence.tracks.index(voice) in self.muted


class State(NamedTuple):
    options: Options
    tunes: Sequence[Tune] = ()
    set_list: tuple[SetEntry, ...] = ()
    is_set: bool = False  # whether that is what plays
    number: int = 0  # of the tune, from 0. In a set it counts in the timeline's `set_pieces`.
    chosen: tuple[SetEntry, ...] = ()  # the one tune, or the set. The last stay when there is none.
    scores: tuple[Score, ...] = ()  # one for each of those
    piece: Piece | None = None
    diagnostics: tuple[Diagnostic, ...] = ()
    refusal: str = ""  # why nothing can be played, where no diagnostic says
    output: str = ""
    playing: Playing | None = None
    notice: tuple[int, str] = 0, ""  # numbered, so that the same words can be said twice

    @property
    def tune(self) -> Tune | None:
        pairs = zip(self.chosen, self.scores, strict=True)
        return next((entry.tune for entry, score in pairs if score.piece is self.piece), None)

    @property
    def parts(self) -> list[mix.Part]:
        playing = self.playing
        return mix.parts_of(playing.timeline, self.options, playing.muted) if playing else []

    @property
    def options_as_heard(self) -> Options:
        """For a file that is to sound as this does."""
        options, playing = self.options._replace(live=False, loop=False), self.playing
        return mix.with_mutes(playing.timeline, options, playing.muted) if playing else options

    def voices_by_interest(self) -> list[Track]:
        """Singers either solo their own part or mute it, so that one comes first."""
        if not (playing := self.playing):
            return []
        is_soloed = bool(self.options.solo)
        return sorted(playing.timeline.voices, key=lambda v: playing.is_muted(v) == is_soloed)
