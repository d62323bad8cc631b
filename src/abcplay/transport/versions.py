"""A tune or a set, performed with one choice of options. Any thread may make one."""

from typing import NamedTuple

from abcplay.errors import AbcplayError
from abcplay.notation.ast import Piece
from abcplay.notation.parser import parse_tune
from abcplay.performance.options import Options
from abcplay.performance.practice.passes import pass_speeds
from abcplay.performance.sequence import Sequence
from abcplay.score.score import Score
from abcplay.transport.commands import Mode
from abcplay.transport.playlist import SetEntry
from abcplay.transport.prepare import PreparedTune, prepare, score_of
from abcplay.transport.timeline import Timeline

_ACCOMPANIMENT = ("chords", "drums", "drone")  # "bass" may be a singer
# What suited one tune and may not suit the next, with what is soonest given up first.
_OF_ONE_TUNE = (("verse", "bars", "part"), ("solo", "mute", "volumes", "instruments", "front"))


class Request(NamedTuple):
    chosen: tuple[SetEntry, ...]
    is_set: bool
    options: Options
    is_strict: bool
    mode: Mode | None  # "listen" or "wait"

    @property
    def ramp(self) -> list[float]:
        """The speed of each pass. In a set, `times` is for each tune."""
        ramp, times = self.options.ramp, self.options.times
        return pass_speeds(ramp, 1 if self.is_set else times) if ramp else []

    @property
    def is_ramp_earned(self) -> bool:
        """Then the sequence is one pass, and the transport loops it."""
        return bool(self.mode == "listen" and self.options.ramp)

    @property
    def is_voice_left_out(self) -> bool:
        """For the learner to play, who has no gaps to play in."""
        return bool(self.mode and not self.options.echo)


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
        return str(self.error or next(filter(None, (tune.refusal for tune in self.prepared)), ""))

    @property
    def reason(self) -> str:
        """For any failure."""
        found = (found for tune in self.prepared for found in tune.diagnostics)
        return self.refusal or next((d.message for d in found if d.severity == "error"), "")


def attempt(request: Request, earlier: Attempt | None = None) -> Attempt:
    options, times = _as_performed(request), [entry.times for entry in request.chosen]
    pieces, scores = _read(request, earlier)
    try:
        sequence, prepared = prepare(scores, options, request.is_set, request.is_strict, times)
    except AbcplayError as error:
        return Attempt(request, pieces, [PreparedTune(s, None, ()) for s in scores], None, error)
    played = [piece for piece, tune in zip(pieces, prepared, strict=True) if tune.sequence]
    version = Version(request, Timeline(sequence), played) if sequence else None
    return Attempt(request, pieces, prepared, version)


def without_what_does_not_suit(refused: Attempt) -> Attempt | None:
    request, usual = refused.request, Options()
    for names in _OF_ONE_TUNE if refused.refusal else ():
        options = request.options._replace(**{name: getattr(usual, name) for name in names})
        if options != request.options:
            request = request._replace(options=options)
            if not (plainer := attempt(request, refused)).refusal:
                return plainer
    return None


def _as_performed(request: Request) -> Options:
    options = request.options
    if request.is_voice_left_out:  # the learner is the soloist
        own = [name for name in options.solo if name not in _ACCOMPANIMENT][:1]
        options = options._replace(solo=(), mute=(*own, *options.mute), live=True)
    if request.is_ramp_earned:
        options = options._replace(ramp=(), times=1, loop=False)
    return options


def _read(request: Request, earlier: Attempt | None) -> tuple[list[Piece], list[Score]]:
    """A tune keeps its piece, and if it can its score, so that a client need not draw it again."""
    known, options, before = [], request.options, request.options
    if earlier:
        known = [*zip(earlier.request.chosen, earlier.pieces, earlier.scores, strict=True)]
        before = earlier.request.options
    is_alike = (options.accidentals, options.auto_chords) == (
        before.accidentals,
        before.auto_chords,
    )
    pieces, scores = [], []
    for tune, _ in request.chosen:
        same = next((n for n, (entry, *_) in enumerate(known) if entry.tune is tune), None)
        _, piece, score = (tune, parse_tune(tune), None) if same is None else known.pop(same)
        pieces.append(piece)
        scores.append(score if score and is_alike else score_of(piece, options))
    return pieces, scores
