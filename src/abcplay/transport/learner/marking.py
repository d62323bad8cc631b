"""`--listen`: the marks of each pass, its report, and a ramp that has to be earned."""

from abcplay.listening.listener import Listener
from abcplay.listening.marking.marker import Marker
from abcplay.listening.marking.marks import Mark, Verdict
from abcplay.listening.marking.summary import Summary
from abcplay.notation.ast import Piece
from abcplay.transport.state import Playing, Report
from abcplay.transport.steering.controls import Controls

_MOST_REPORTS = 64  # that a slow reader can catch up with


class _Pass:
    """Once through one tune, or through the loop."""

    def __init__(self, marker: Marker, controls: Controls, playing: Playing) -> None:
        heard, timeline = controls.sequencer.heard(), controls.timeline
        self.marker, self.timeline = marker, timeline
        self.seeks, self.lap = heard.seeks, heard.laps
        self.tune, self.piece = timeline.tune_at(playing.tick), timeline.piece_at(playing.tick)
        self.percent, self.ramp = playing.percent, controls.loop.ramp
        self.step = self.ramp.step if self.ramp else 0
        self.follows_good_ones = True  # in this lap of a set
        self.is_good = self.ends_lap = False  # so far
        self.shown: tuple[Mark, ...] = ()


class Marking:
    def __init__(self, listener: Listener) -> None:
        self.verdicts: dict[Piece, dict[int, tuple[Verdict, ...]]] = {}
        self.reports: tuple[Report, ...] = ()
        self.keeps_reports = False  # of earlier tunes, for a reader who prints them all
        self._listener = listener
        self._current: _Pass | None = None
        self._ended: list[_Pass] = []  # whose last notes are still being heard

    @property
    def is_busy(self) -> bool:
        return bool(self._current or self._ended)

    def follow(self, controls: Controls, playing: Playing) -> None:
        self._turn(controls, playing)
        for ended in self._ended[:]:
            summary = ended.marker.summary  # first, since the marks are final once it is there
            self._show(ended)
            if summary:
                self._ended.remove(ended)
                self._report(ended, summary)
                self._correct_ramp(controls, ended, summary.is_good)
        if self.reports and not self.keeps_reports:
            pieces = controls.timeline.pieces
            self.reports = tuple(each for each in self.reports if each.timeline.pieces == pieces)
        if self._current:
            self._show(self._current)
            controls.let_ramp_rise(self._current.follows_good_ones and self._current.is_good)

    def stop(self) -> None:
        if self._current:
            self._current.marker.end()
        self._current = None

    def _turn(self, controls: Controls, playing: Playing) -> None:
        """End the pass and begin another, where the music has left it."""
        last, heard, timeline = self._current, controls.sequencer.heard(), controls.timeline
        is_lap_good = True
        if last and last.timeline is timeline and last.seeks == heard.seeks:  # else it is cut short
            last.ends_lap = last.lap != heard.laps
            is_in_tune = last.tune == timeline.tune_at(playing.tick) and not playing.has_ended
            if is_in_tune and not last.ends_lap:
                return
            self._ended.append(last)
            is_lap_good = last.ends_lap or (last.follows_good_ones and last.is_good)
        self.stop()
        if not playing.has_ended:
            self._current = _Pass(self._listener.mark(), controls, playing)
            self._current.follows_good_ones = is_lap_good
        if any(piece not in timeline.pieces for piece in self.verdicts):
            self.verdicts = {}

    def _report(self, ended: _Pass, summary: Summary) -> None:
        if marks := ended.marker.marks:
            number = self.reports[-1].number + 1 if self.reports else 1
            report = Report(number, ended.timeline, ended.percent, marks, summary)
            self.reports = *self.reports[1 - _MOST_REPORTS :], report

    def _show(self, marked: _Pass) -> None:
        """A note keeps its last verdict until it comes again."""
        marks = marked.marker.marks
        if marks is marked.shown:
            return
        marked.shown, marked.is_good = marks, marked.marker.is_good
        verdicts = dict(self.verdicts.get(marked.piece, {}))
        for note, verdict, _ in marks:
            own = verdicts.get(note.span[0], ())[:1] if verdict == "extra" else ()
            verdicts[note.span[0]] = *own, verdict
        self.verdicts = self.verdicts | {marked.piece: verdicts}

    def _correct_ramp(self, controls: Controls, ended: _Pass, is_good: bool) -> None:
        """The next lap began before the last notes of this one were judged."""
        step = ended.step + (ended.follows_good_ones and is_good)
        if ended.ramp and ended.ramp is controls.loop.ramp and ended.ends_lap:
            controls.set_ramp_step(step)
            if self._current:
                self._current.step = ended.ramp.step
                self._current.percent = controls.playing().percent
