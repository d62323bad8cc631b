"""How things stand at a moment. A state never changes, so any thread may read it."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from types import MappingProxyType
from typing import TYPE_CHECKING, NamedTuple

from abcplay.notation.ast import Piece
from abcplay.notation.book import Tune
from abcplay.notation.diagnostics import Diagnostic
from abcplay.performance.sequence import BACKING, Track
from abcplay.performance.timeline import Timeline, number_of
from abcplay.score.measures import Visit
from abcplay.score.score import Score
from abcplay.setlist.setlist import Item, TuneSet, tunes_in
from abcplay.setlist.settings import Settings
from abcplay.transport import mix
from abcplay.transport.commands import LoopBars, Mode

if TYPE_CHECKING:
    from abcplay.collection.catalogue import Match
    from abcplay.listening.marking.marks import Mark, Verdict
    from abcplay.listening.marking.summary import Summary
    from abcplay.listening.part import PartNote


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
    def looped_bars(self) -> tuple[float, ...] | None:
        """The numbers of the first and the last, or none for the whole tune."""
        if not self.loop or self.mark is None:
            return self.loop and ()
        bars = self.mark, self.timeline.bar_at_tick(self.loop[1] - 1)
        return tuple(number_of(self.timeline.bars[bar]) for bar in bars)

    @property
    def is_backing_on(self) -> bool | None:
        """`None` where there is no backing."""
        backing = self.timeline.tracks_with_role(*BACKING)
        return not self.muted.issuperset(backing) if backing else None

    def is_muted(self, voice: Track) -> bool:
        return self.timeline.sequence.tracks.index(voice) in self.muted


class Report(NamedTuple):
    """How a learner's pass went."""

    number: int  # from 1
    timeline: Timeline
    percent: float  # its speed
    marks: tuple["Mark", ...]
    summary: "Summary"


class Listening(NamedTuple):
    mode: Mode
    input: str = ""  # its name, once it is open
    is_microphone: bool = False
    level: float = 0  # from 0 to 1
    advice: str = ""  # about silence, clipping or the loudspeaker
    voice: int | None = None  # the learner's, from 0
    # By a note's source offset: its own verdict, and then `extra` if a note too many followed it.
    verdicts: Mapping[Piece, Mapping[int, tuple["Verdict", ...]]] = MappingProxyType({})
    reports: tuple[Report, ...] = ()  # of the latest passes
    awaited: "PartNote | None" = None
    heard: int | None = None  # the last pitch that was not the awaited one

    @property
    def worst(self) -> LoopBars | None:
        """The bars that went worst in the last pass."""
        if not (self.reports and (span := self.reports[-1].summary.worst)):
            return None
        timeline = self.reports[-1].timeline
        first, end = map(timeline.clock.tick, span)
        return LoopBars(timeline, timeline.bar_at_tick(first), timeline.bar_at_tick(end - 1))


class State(NamedTuple):
    settings: Settings  # as they are heard
    wanted: Settings  # as they will be, unless a change is refused
    items: Sequence[Item] = ()
    in_hand: TuneSet = TuneSet(())  # the set that a client can change
    plays_in_hand: bool = False
    number: int = 0  # of the tune, from 0, or -1. In a set it counts in `timeline.set_pieces`.
    place_in_list: int = 0  # the same, but in a set it is the set's
    chosen: Item | None = None  # the last stays when there is none
    scores: tuple[Score, ...] = ()  # one for each of its tunes
    piece: Piece | None = None
    diagnostics: tuple[Diagnostic, ...] = ()
    refusal: str = ""  # why nothing can be played, where no diagnostic says
    output: str = ""
    playing: Playing | None = None
    listening: Listening | None = None
    guesses: tuple["Match", ...] = ()  # where no tune stood out from what was heard
    obeyed: int = 0  # the number that `send` gave the latest command that shows in this state
    notice: tuple[int, str] = 0, ""  # numbered, so that the same words can be said twice

    @property
    def tune(self) -> Tune | None:
        pairs = zip(tunes_in([self.chosen] if self.chosen else []), self.scores, strict=True)
        return next((tune for tune, score in pairs if score.piece is self.piece), None)

    @property
    def is_set(self) -> bool:
        return isinstance(self.chosen, TuneSet)

    @property
    def parts(self) -> list[mix.Part]:
        playing = self.playing
        return mix.parts_of(playing.timeline, self.wanted.mix, playing.muted) if playing else []

    @property
    def settings_for_file(self) -> Settings:
        """For one that is to sound as this does."""
        settings = self.wanted.changed(live=False, loop=False, strict=False)
        if not (playing := self.playing):
            return settings
        return settings._replace(mix=mix.with_mutes(playing.timeline, settings.mix, playing.muted))

    def with_notice(self, text: str) -> "State":
        return self._replace(notice=(self.notice[0] + 1, text))

    def voices_by_interest(self) -> list[Track]:
        """Singers either solo their own part or mute it, so that one comes first."""
        if not (playing := self.playing):
            return []
        voices, is_soloed = playing.timeline.voices, bool(self.settings.mix.solo)
        own = self.listening.voice if self.listening else self.settings.mix.front
        first = voices[own : own + 1] if own is not None else []
        return sorted(voices, key=lambda v: (v not in first, playing.is_muted(v) == is_soloed))
