"""Playing: the transport, with an output, the terminal, the page and `--watch` around it."""

import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from functools import partial
from typing import TYPE_CHECKING

from abcplay.cli.arguments import Arguments
from abcplay.cli.choosing import gather
from abcplay.cli.commands.wav_fallback import write_instead
from abcplay.cli.live import display
from abcplay.cli.live.console import Console, has_keys, has_view
from abcplay.cli.messages import Printing
from abcplay.cli.reports import complain
from abcplay.cli.watch import Watcher
from abcplay.notation.book import Tune
from abcplay.performance.sequence import Sequence
from abcplay.playback.open_output import open_output
from abcplay.playback.output import NoSoundDevice, Output
from abcplay.setlist.messages import Report
from abcplay.setlist.setlist import Item, Setlist
from abcplay.transport.commands import Action
from abcplay.transport.transport import Transport

if TYPE_CHECKING:
    from abcplay.listening.listener import Listener


def play_files(arguments: Arguments) -> bool:
    watcher = Watcher(arguments.selection.files) if arguments.watch else None
    setlist, is_complete = gather(arguments)
    if not setlist.items and not watcher:
        return is_complete  # as when nothing is due
    is_live = has_keys() or arguments.sheet or arguments.listen or arguments.wait
    settings = setlist.settings.changed(live=is_live, in_parts=arguments.sheet)
    transport = Transport(setlist := setlist._replace(settings=settings))
    transport.stays_at_end, transport.waits_for_tunes = arguments.sheet, arguments.watch
    with ExitStack() as stack:
        host = _Host(arguments, setlist, transport, watcher, stack)
        host.is_complete = is_complete
        transport.run(host)
        return host.is_complete


class _Host:
    def __init__(
        self,
        arguments: Arguments,
        setlist: Setlist,
        transport: Transport,
        watcher: Watcher | None,
        stack: ExitStack,
    ) -> None:
        self.is_complete = True
        self._arguments, self._transport = arguments, transport
        self._watcher, self._stack = watcher, stack
        self._is_quiet = arguments.quiet or arguments.json
        self._finder, self._page, self._is_page_open = None, None, False
        if arguments.sheet:
            from abcplay.collection.finder import finder_for
            from abcplay.page.page import Page, Start
            from abcplay.repertoire.files import own_folder

            paths = [*arguments.selection.files, *filter(None, [own_folder("tunes")])]
            self._finder = stack.enter_context(closing(finder_for(paths, setlist.tunes)))
            start = Start(
                arguments.sheet_port,
                arguments.watch,
                arguments.typed,
                _has_chosen(arguments),
                arguments.selection.filters,
            )
            named = setlist._replace(inputs=arguments.selection.files)
            page = Page(transport, named, self._finder, start, complain)
            self._page = stack.enter_context(closing(page))
        address = self._page.address if self._page else ""
        self._console = stack.enter_context(closing(Console(transport, arguments, address)))
        if arguments.sheet or arguments.listen or arguments.wait:
            self._add_input()

    def open_output(self, tune: Tune, sequence: Sequence) -> tuple[Output, str] | None:
        choice, is_quiet = self._arguments.settings.output, self._is_quiet
        try:
            output, name = self._stack.enter_context(open_output(choice))
        except NoSoundDevice as error:
            if any(choice):
                advice = "-o song.wav writes a file, and --doctor tells more"
                raise NoSoundDevice(f"{error}; {advice}") from error
            if not self._transport.input:
                write_instead(error, tune, sequence, is_quiet)
                return None
            from abcplay.playback.silence import Silence

            what = "the page follows" if self._page else "the tune goes by"
            complain(f"{error}, so {what} in silence; --doctor tells more")
            return Silence(), "no sound device"
        if not is_quiet:
            print(f"Playing on {name}")
        return output, name

    def report(self, tune: Tune | None, report: Report) -> None:
        arguments = self._arguments
        Printing(arguments.quiet, arguments.settings.proofreading.strict).report(tune, report)
        self.is_complete &= report.is_usable

    @contextmanager
    def attending(self, sequence: Sequence | None) -> Iterator[Callable[[], None]]:
        if self._page and not self._is_page_open:
            self._is_page_open = True
            self._page.open()
            print(
                f"The staff is at {self._page.address}",
                file=sys.stderr if self._arguments.json else sys.stdout,
                flush=True,
            )
        if sequence and not self._is_quiet:
            display.announce(sequence)
        elif self._watcher and not self._is_quiet:
            keys = "r plays again, q quits" if has_keys() else "Ctrl-C quits"
            print(f"Waiting for a save; {keys}", flush=True)
        with self._console.attending():
            yield self._poll
        if sequence and self._arguments.due and not self._page and has_view(self._arguments):
            from abcplay.cli.repertoire.review import ask_how_it_went

            if not ask_how_it_went(self._transport.state(), self._console.keys):
                self._transport.quit()

    def read_again(self) -> list[Item]:
        setlist, self.is_complete = gather(self._arguments)
        if self._finder:
            self._finder.refresh()
        return setlist.items

    def _add_input(self) -> None:
        from abcplay.transport.learner.input import Input

        arguments, transport = self._arguments, self._transport
        transport.input = source = Input(
            partial(_open_listener, arguments.input), transport.send, self._finder
        )
        source.is_needed = not arguments.sheet
        source.goes_on = not (arguments.sheet or has_view(arguments))
        source.mode = "listen" if arguments.listen else "wait" if arguments.wait else None

    def _poll(self) -> None:
        self._console.poll()
        if self._watcher and self._watcher.was_saved():
            self._transport.send(Action.RELOAD)


def _has_chosen(arguments: Arguments) -> bool:
    names, selectors, filters, phrase, _ = arguments.selection
    ways = arguments.due, arguments.identify, arguments.shuffle, arguments.is_set
    return any((selectors, filters, phrase, *ways, *(name.selector for name in names)))


def _open_listener(source: str | None) -> "Listener":
    from abcplay.listening.listener import open_listener

    return open_listener(source)
