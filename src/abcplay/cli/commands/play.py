"""Playing tunes one after another, and again when `--watch` sees a save."""

import sys
from contextlib import ExitStack, closing
from typing import TYPE_CHECKING

from abcplay.cli.arguments import Arguments
from abcplay.cli.commands.wav_fallback import write_instead
from abcplay.cli.live import display
from abcplay.cli.live.controls import Adjustments, Controls
from abcplay.cli.live.event_loop import EventLoop, StopReason
from abcplay.cli.live.now_playing import NowPlaying
from abcplay.cli.live.timeline import Timeline
from abcplay.cli.prepare import PreparedTune, Preparer
from abcplay.cli.reports import complain
from abcplay.cli.selection import gather
from abcplay.cli.watch import Watcher, first_changed
from abcplay.notation.book import Tune
from abcplay.performance.sequence import Sequence
from abcplay.playback.open_output import open_output
from abcplay.playback.output import NoSoundDevice, Output
from abcplay.playback.sequencer import Sequencer

if TYPE_CHECKING:
    from abcplay.page.page import Page


def play_files(arguments: Arguments) -> bool:
    watcher = Watcher(arguments.selection.files) if arguments.watch else None
    tunes, is_complete = gather(arguments.selection)
    if not tunes and not (watcher and watcher.has_found_all):
        return False
    with ExitStack() as stack:
        page = stack.enter_context(closing(_open_page(arguments))) if arguments.sheet else None
        event_loop = stack.enter_context(closing(EventLoop(watcher, arguments.quiet, page)))
        session = _Session(arguments, event_loop, page, stack)
        reason, first = session.play(tunes, 0), 0
        while watcher and reason is not StopReason.QUIT:
            if reason is not StopReason.SAVED:
                reason = event_loop.wait_for_save(session.output)
            if reason is StopReason.SAVED:
                before, (tunes, is_complete) = tunes, gather(arguments.selection)
                first = first_changed(tunes, before, session.index if page else first)
            if reason is not StopReason.QUIT:
                reason = session.play(tunes, first)
        return is_complete and not session.has_failed


def _open_page(arguments: Arguments) -> "Page":
    from abcplay.page.page import Page

    return Page(arguments.options, shows_notes=arguments.watch)


class _Session:
    def __init__(
        self, arguments: Arguments, event_loop: EventLoop, page: "Page | None", stack: ExitStack
    ) -> None:
        self.has_failed = False
        self.index = 0
        self.output: Output | None = None
        self._arguments, self._event_loop, self._stack = arguments, event_loop, stack
        self._page = page
        self._preparer = Preparer(arguments, live=event_loop.has_keys or arguments.sheet)
        self._adjustments = Adjustments(arguments.options.speed, arguments.options.metronome)
        self._output_name = ""

    def play(self, tunes: list[Tune], index: int) -> StopReason:
        """From one of the tunes on. A set is played as one."""
        self.has_failed = False
        page, is_set = self._page, self._arguments.is_set
        count = min(len(tunes), 1) if is_set else len(tunes)
        step, index = 1, 0 if is_set else index
        if page and not tunes:
            page.show_no_tune()
        while index < count:
            self.index = index
            sequence, prepared = self._prepare(tunes if is_set else [tunes[index]])
            if sequence:
                try:
                    reason = self._play(sequence, prepared, tunes, count)
                except NoSoundDevice as error:
                    self._without_sound(error, tunes[index], sequence)
                    break
            elif page and (page.is_open or self._arguments.watch):
                page.show_failure(prepared[0], tunes, index)
                reason = self._event_loop.wait_for_save(self.output)
                index -= reason is StopReason.NEXT and index == count - 1
            else:
                reason = StopReason.PREVIOUS if step < 0 and index else StopReason.NEXT
            if reason in (StopReason.QUIT, StopReason.SAVED):
                return reason
            step = -1 if reason is StopReason.PREVIOUS else 1
            index = page.chosen if page and reason is StopReason.CHOSEN else max(index + step, 0)
        return StopReason.NEXT

    def _prepare(self, tunes: list[Tune]) -> tuple[Sequence | None, list[PreparedTune]]:
        sequence, prepared = self._preparer.prepare_together(tunes)
        sys.stderr.write("".join(map(self._preparer.report, prepared)))
        self.has_failed |= not all(tune.sequence for tune in prepared)
        return sequence, prepared

    def _play(
        self, sequence: Sequence, prepared: list[PreparedTune], tunes: list[Tune], count: int
    ) -> StopReason:
        arguments, page = self._arguments, self._page
        self.output = output = self.output or self._open_output()
        playing = NowPlaying(
            [diagnostic for tune in prepared for diagnostic in tune.diagnostics],
            Controls(Sequencer(sequence, output), Timeline(sequence), self._adjustments),
            self._output_name,
            f"tune {self.index + 1} of {count}" if count > 1 else "",
            bool(arguments.options.solo),
            page.address if page else "",
        )
        if page:
            page.show(playing, tunes, self.index)
        if not arguments.quiet:
            display.announce(sequence)
        return self._event_loop.play(playing, is_last=self.index == count - 1)

    def _open_output(self) -> Output:
        """Not before a tune is ready, so that mistakes in a file need no sound system to show."""
        arguments = self._arguments
        try:
            output, self._output_name = self._stack.enter_context(open_output(arguments.output))
        except NoSoundDevice as error:
            if not self._page or any(arguments.output):
                raise
            from abcplay.playback.silence import Silence

            complain(f"{error}, so the page follows in silence; --doctor tells more")
            self._output_name = "no sound device"
            return Silence()
        if not arguments.quiet:
            print(f"Playing on {self._output_name}")
        return output

    def _without_sound(self, error: NoSoundDevice, tune: Tune, sequence: Sequence) -> None:
        if self._arguments.output.synth or self._arguments.output.soundfont:
            raise NoSoundDevice(f"{error}; -o song.wav writes a file, and --doctor tells more")
        write_instead(error, tune, sequence, self._arguments.quiet)
