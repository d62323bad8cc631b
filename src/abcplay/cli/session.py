"""Playing tunes one after another, and again when `--watch` sees a save."""

import os
import sys
from argparse import Namespace
from contextlib import ExitStack, closing

from abcplay.cli import display
from abcplay.cli.booth import Booth, Leaving
from abcplay.cli.controls import Controls, Knobs
from abcplay.cli.fallback import write_instead
from abcplay.cli.rehearsal import Rehearsal, Rehearsed
from abcplay.cli.selection import gather
from abcplay.cli.timeline import Timeline
from abcplay.cli.watch import Watcher, first_changed
from abcplay.notation.book import Tune
from abcplay.performance.sequence import Sequence
from abcplay.playback.choice import open_output
from abcplay.playback.output import NoSoundDevice, Output
from abcplay.playback.sequencer import Sequencer


def play_files(arguments: Namespace) -> bool:
    watcher = Watcher(arguments.files) if arguments.watch else None
    tunes, is_complete = gather(arguments.files, arguments.tune)
    if not tunes and not (watcher and all(map(os.path.isfile, arguments.files))):
        return False
    with ExitStack() as stack:
        booth = stack.enter_context(closing(Booth(watcher, arguments.quiet)))
        session = _Session(arguments, booth, stack)
        leaving, first = session.play(tunes, 0), 0
        while watcher and leaving is not Leaving.QUIT:
            if leaving is not Leaving.SAVED:
                leaving = booth.wait_for_save(session.output)
            if leaving is Leaving.SAVED:
                before, (tunes, is_complete) = tunes, gather(arguments.files, arguments.tune)
                first = first_changed(tunes, before, first)
            if leaving is not Leaving.QUIT:
                leaving = session.play(tunes, first)
        return is_complete and not session.has_failed


class _Session:
    def __init__(self, arguments: Namespace, booth: Booth, stack: ExitStack) -> None:
        self.has_failed = False
        self._arguments, self._booth, self._stack = arguments, booth, stack
        self._rehearsal = Rehearsal(arguments, live=booth.has_keys)
        self._knobs = Knobs(arguments.speed or 100, arguments.metronome)
        self.output: Output | None = None
        self._output_name = ""

    def play(self, tunes: list[Tune], index: int) -> Leaving:
        self.has_failed = False
        step = 1
        while index < len(tunes):
            rehearsed = self._rehearsal.rehearse(tunes[index])
            sys.stderr.write(self._rehearsal.report(rehearsed))
            if rehearsed.sequence:
                place = f"tune {index + 1} of {len(tunes)}" if len(tunes) > 1 else ""
                try:
                    leaving = self._play_tune(rehearsed, rehearsed.sequence, place)
                except NoSoundDevice as error:
                    self._without_sound(error, tunes[index], rehearsed.sequence)
                    break
                if leaving in (Leaving.QUIT, Leaving.SAVED):
                    return leaving
                step = -1 if leaving is Leaving.PREVIOUS else 1
            else:
                self.has_failed = True
                step = step if index else 1
            index = max(index + step, 0)
        return Leaving.NEXT

    def _play_tune(self, rehearsed: Rehearsed, sequence: Sequence, place: str) -> Leaving:
        arguments = self._arguments
        self.output = output = self.output or self._open_output()
        if not arguments.quiet:
            display.announce(rehearsed.piece, sequence.seconds())
        controls = Controls(Sequencer(sequence, output), Timeline(sequence), self._knobs)
        warnings = [d for d in rehearsed.diagnostics if d.severity == "warning"]
        show = display.Show(
            rehearsed.piece, warnings, controls, self._output_name, place, bool(arguments.solo)
        )
        return self._booth.play(show)

    def _open_output(self) -> Output:
        """Not before a tune is ready, so that mistakes in a file need no sound system to show."""
        arguments = self._arguments
        opening = open_output(arguments.port, arguments.synth, arguments.soundfont)
        output, self._output_name = self._stack.enter_context(opening)
        if not arguments.quiet:
            print(f"Playing on {self._output_name}")
        return output

    def _without_sound(self, error: NoSoundDevice, tune: Tune, sequence: Sequence) -> None:
        if self._arguments.synth or self._arguments.soundfont:
            raise NoSoundDevice(f"{error}; -o song.wav writes a file, and --doctor tells more")
        write_instead(error, tune, sequence, self._arguments.quiet)
