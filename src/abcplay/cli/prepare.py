"""Getting tunes ready as the command line asks, and putting their problems into words."""

from functools import lru_cache

from abcplay.cli import reports
from abcplay.cli.arguments import Arguments
from abcplay.notation.book import Tune
from abcplay.performance.sequence import Sequence
from abcplay.score.score import Score
from abcplay.transport.prepare import PreparedTune, prepare, prepare_staff, score_of

_score_of = lru_cache(1)(score_of)  # the files of `--each-voice` come in a row


class Preparer:
    def __init__(self, arguments: Arguments) -> None:
        self._options = arguments.options
        self._is_strict = arguments.strict and arguments.command not in ("check", "list")
        self._is_set = arguments.is_set
        self._is_quiet = arguments.quiet
        self.colour = reports.wants_colour()

    def score(self, tune: Tune) -> Score:
        return _score_of(tune, self._options)

    def prepare_staff(self, tune: Tune) -> PreparedTune:
        return prepare_staff(self.score(tune), self._options, self._is_strict)

    def prepare(self, tune: Tune) -> PreparedTune:
        return prepare([self.score(tune)], self._options, False, self._is_strict)[1][0]

    def prepare_together(
        self, tunes: list[Tune], front: int | None = None, in_parts: bool = False
    ) -> tuple[Sequence | None, list[PreparedTune]]:
        """One tune, perhaps with a voice in front, or a set."""
        options = self._options
        if front is not None:
            options = options._replace(front=front, in_parts=in_parts)
        return prepare([*map(self.score, tunes)], options, self._is_set, self._is_strict)

    def report(self, prepared: PreparedTune) -> str:
        """What to put on standard error when the tune is played or written."""
        found = prepared.diagnostics
        if self._is_strict:
            text = reports.in_full((d for d in found if d.severity != "note"), self.colour)
        elif self._is_quiet:
            text = reports.in_full((d for d in found if d.severity == "error"), self.colour)
        else:
            text = reports.in_brief(found, self.colour)
        return text + (prepared.refusal and reports.complaint(prepared.refusal))
