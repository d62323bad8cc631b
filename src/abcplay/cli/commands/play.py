"""Playing tunes one after another, and again when `--watch` sees a save."""

import os
import sys
from contextlib import ExitStack, closing

from abcplay.cli.arguments import Arguments
from abcplay.cli.commands.wav_fallback import write_instead
from abcplay.cli.live import display
from abcplay.cli.live.controls import Adjustments, Controls
from abcplay.cli.live.event_loop import EventLoop, StopReason
from abcplay.cli.live.now_playing import NowPlaying
from abcplay.cli.live.timeline import Timeline
from abcplay.cli.prepare import PreparedTune, Preparer
from abcplay.cli.selection import gather
from abcplay.cli.watch import Watcher, first_changed
from abcplay.notation.source.book import Tune
from abcplay.performance.sequence import Sequence
from abcplay.playback.open_output import open_output
from abcplay.playback.output import NoSoundDevice, Output
from abcplay.playback.sequencer import Sequencer


def play_files(arguments: Arguments) -> bool:
    watcher = Watcher(arguments.selection.files) if arguments.watch else None
    tunes, is_complete = gather(arguments.selection)
    if not tunes and not (watcher and all(map(os.path.isfile, arguments.selection.files))):
        return False
    with ExitStack() as stack:
        event_loop = stack.enter_context(closing(EventLoop(watcher, arguments.quiet)))
        session = _Session(arguments, event_loop, stack)
        reason, first = session.play(tunes, 0), 0
        while watcher and reason is not StopReason.QUIT:
            if reason is not StopReason.SAVED:
                reason = event_loop.wait_for_save(session.output)
            if reason is StopReason.SAVED:
                before, (tunes, is_complete) = tunes, gather(arguments.selection)
                first = first_changed(tunes, before, first)
            if reason is not StopReason.QUIT:
                reason = session.play(tunes, first)
        return is_complete and not session.has_failed


class _Session:
    def __init__(self, arguments: Arguments, event_loop: EventLoop, stack: ExitStack) -> None:
        self.has_failed = False
        self._arguments, self._event_loop, self._stack = arguments, event_loop, stack
        self._preparer = Preparer(arguments, live=event_loop.has_keys)
        self._adjustments = Adjustments(arguments.options.speed, arguments.options.metronome)
        self.output: Output | None = None
        self._output_name = ""

    def play(self, tunes: list[Tune], index: int) -> StopReason:
        self.has_failed = False
        step = 1
        while index < len(tunes):
            prepared = self._preparer.prepare(tunes[index])
            sys.stderr.write(self._preparer.report(prepared))
            if prepared.sequence:
                place = f"tune {index + 1} of {len(tunes)}" if len(tunes) > 1 else ""
                try:
                    reason = self._play_tune(prepared, prepared.sequence, place)
                except NoSoundDevice as error:
                    self._without_sound(error, tunes[index], prepared.sequence)
                    break
                if reason in (StopReason.QUIT, StopReason.SAVED):
                    return reason
                step = -1 if reason is StopReason.PREVIOUS else 1
            else:
                self.has_failed = True
                step = step if index else 1
            index = max(index + step, 0)
        return StopReason.NEXT

    def _play_tune(self, prepared: PreparedTune, sequence: Sequence, place: str) -> StopReason:
        arguments = self._arguments
        self.output = output = self.output or self._open_output()
        if not arguments.quiet:
            display.announce(prepared.piece, sequence.seconds())
        controls = Controls(Sequencer(sequence, output), Timeline(sequence), self._adjustments)
        warnings = [d for d in prepared.diagnostics if d.severity == "warning"]
        playing = NowPlaying(
            prepared.piece,
            warnings,
            controls,
            self._output_name,
            place,
            bool(arguments.options.solo),
        )
        return self._event_loop.play(playing)

    def _open_output(self) -> Output:
        """Not before a tune is ready, so that mistakes in a file need no sound system to show."""
        arguments = self._arguments
        opening = open_output(arguments.output)
        output, self._output_name = self._stack.enter_context(opening)
        if not arguments.quiet:
            print(f"Playing on {self._output_name}")
        return output

    def _without_sound(self, error: NoSoundDevice, tune: Tune, sequence: Sequence) -> None:
        if self._arguments.output.synth or self._arguments.output.soundfont:
            raise NoSoundDevice(f"{error}; -o song.wav writes a file, and --doctor tells more")
        write_instead(error, tune, sequence, self._arguments.quiet)
