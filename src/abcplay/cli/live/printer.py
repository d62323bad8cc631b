"""What a learner is told where there is no view."""

import sys

from abcplay.cli.listening.meter import Meter
from abcplay.transport.learner.words import awaited_note, report_lines
from abcplay.transport.state import Playing, Report, State

_REQUESTS = {"listen": "play your part", "wait": "find each note", "identify": "play the tune"}


class Printer:
    """It outlasts a tune, since the last marks of one may come in the next."""

    def __init__(self, is_json: bool, is_quiet: bool) -> None:
        self._is_json, self._is_quiet = is_json, is_quiet
        self._meter: Meter | None = None
        self._report: Report | None = None
        self._notes = 0  # that have had their rows
        self._awaited: object = None

    def draw(self, state: State, playing: Playing) -> None:
        if not ((listening := state.listening) and listening.input):
            self.clear()
            self._meter = None
            return
        done = [n for n, report in enumerate(listening.reports, 1) if report is self._report]
        for self._report in listening.reports[max(done, default=0) :]:
            self._print(self._report)
        # Even under --quiet, since nobody should have a microphone open and not know it.
        self._meter = self._meter or Meter(listening.input, _REQUESTS[listening.mode])
        if listening.awaited and listening.awaited is not self._awaited and not self._is_quiet:
            self._awaited = listening.awaited
            self.clear()
            print(f"  next: {awaited_note(state, playing, listening)}", flush=True)
        self._meter.show(listening.level, listening.advice)

    def clear(self) -> None:
        if self._meter:
            self._meter.close()

    def _print(self, report: Report) -> None:
        self.clear()
        if self._is_json:
            from abcplay.cli.listening.report import print_rows

            print_rows(report.marks, report.timeline.sequence, self._notes)
            self._notes += sum(mark.verdict != "extra" for mark in report.marks)
        else:
            print(*report_lines(report), sep="\n")
        sys.stdout.flush()
