"""A tune or a set, performed with one choice of settings. Any thread may make one."""

from typing import NamedTuple

from abcplay.errors import AbcplayError
from abcplay.notation.ast import Piece
from abcplay.notation.book import Tune
from abcplay.notation.parser import parse_tune
from abcplay.performance.options import Mix, Passage
from abcplay.performance.practice.passes import pass_speeds
from abcplay.performance.sequence import Sequence
from abcplay.performance.timeline import Timeline
from abcplay.score.score import Score
from abcplay.setlist.messages import Report
from abcplay.setlist.preparing import PreparedTune, prepare, score_of
from abcplay.setlist.setlist import Item, TuneSet, tunes_in
from abcplay.setlist.settings import Settings
from abcplay.transport.commands import Mode

_ACCOMPANIMENT = ("chords", "drums", "drone")  # "bass" may be a singer


class Request(NamedTuple):
    item: Item
    settings: Settings
    mode: Mode | None = None  # "listen" or "wait"

    @property
    def tunes(self) -> list[Tune]:
        return tunes_in([self.item])

    @property
    def ramp(self) -> list[float]:
        """The speed of each pass. In a set, `times` is for each tune."""
        ramp, times = self.settings.practice.ramp, self.settings.practice.times
        return pass_speeds(ramp, 1 if isinstance(self.item, TuneSet) else times) if ramp else []

    @property
    def is_ramp_earned(self) -> bool:
        """Then the sequence is one pass, and the transport loops it."""
        return bool(self.mode == "listen" and self.settings.practice.ramp)

    @property
    def is_voice_left_out(self) -> bool:
        """For the learner to play, who has no gaps to play in."""
        return bool(self.mode and not self.settings.practice.echo)


class Version(NamedTuple):
    request: Request
    timeline: Timeline
    pieces: list[Piece]  # those that are played, which the next version knows them by

    @property
    def sequence(self) -> Sequence:
        return self.timeline.sequence


class Attempt(NamedTuple):
    request: Request
    pieces: list[Piece]  # as written: automatic chords give a score another
    prepared: list[PreparedTune]
    version: Version | None = None  # where anything can be played
    error: AbcplayError | None = None  # of a set as a whole

    @property
    def scores(self) -> tuple[Score, ...]:
        return tuple(tune.score for tune in self.prepared)

    @property
    def failures(self) -> int:
        return sum(not tune.sequence for tune in self.prepared)

    @property
    def refusal(self) -> str:
        return str(self.error or next(filter(None, (t.report.refusal for t in self.prepared)), ""))

    @property
    def reason(self) -> str:
        """For any failure."""
        return self.refusal or next(filter(None, (t.report.reason for t in self.prepared)), "")


def attempt(request: Request, earlier: Attempt | None = None) -> Attempt:
    pieces, scores = _read(request, earlier)
    try:
        sequence, prepared = prepare(request.item, _as_performed(request), scores)
    except AbcplayError as error:
        unplayed = [PreparedTune(score, None, Report()) for score in scores]
        return Attempt(request, pieces, unplayed, None, error)
    played = [piece for piece, tune in zip(pieces, prepared, strict=True) if tune.sequence]
    version = Version(request, Timeline(sequence), played) if sequence else None
    return Attempt(request, pieces, prepared, version)


def without_what_does_not_suit(refused: Attempt) -> Attempt | None:
    """A passage or a mix that suited one tune may not suit the next."""
    request = refused.request
    whole = request.settings._replace(passage=Passage())
    for settings in whole, whole._replace(mix=Mix(in_parts=whole.mix.in_parts)):
        if refused.refusal and settings != request.settings:
            request = request._replace(settings=settings)
            if not (plainer := attempt(request, refused)).refusal:
                return plainer
    return None


def _as_performed(request: Request) -> Settings:
    settings = request.settings
    if request.is_voice_left_out:  # the learner is the soloist
        own = [name for name in settings.mix.solo if name not in _ACCOMPANIMENT][:1]
        settings = settings.changed(solo=(), mute=(*own, *settings.mix.mute), live=True)
    if request.is_ramp_earned:
        settings = settings.changed(ramp=(), times=1, loop=False)
    return settings


def _read(request: Request, earlier: Attempt | None) -> tuple[list[Piece], list[Score]]:
    """A tune keeps its piece, and if it can its score, so that a client need not draw it again."""
    known, now = [], request.settings.arrangement
    before = earlier.request.settings.arrangement if earlier else now
    if earlier:
        known = [*zip(earlier.request.tunes, earlier.pieces, earlier.scores, strict=True)]
    is_alike = now._replace(tonic=None, transpose=0) == before._replace(tonic=None, transpose=0)
    pieces, scores = [], []
    for tune in request.tunes:
        same = next((n for n, (other, *_) in enumerate(known) if other is tune), None)
        _, piece, score = (tune, parse_tune(tune), None) if same is None else known.pop(same)
        pieces.append(piece)
        scores.append(score if score and is_alike else score_of(piece, request.settings))
    return pieces, scores
