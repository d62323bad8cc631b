"""The live view. Text from a tune goes only into `Text`, where rich reads no markup."""

import os
from bisect import bisect_right
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console, Group
from rich.control import Control
from rich.text import Text

from abcplay.cli.live.lyrics import lyric_lines
from abcplay.cli.live.source_view import LIT, Sign, SourceView
from abcplay.cli.reports import minutes
from abcplay.notation.ast import Piece
from abcplay.notation.diagnostics import AUDIBLE
from abcplay.performance.timeline import Timeline, sounding_spans, visit_at
from abcplay.score.measures import Visit
from abcplay.transport.state import Playing, State

_KEYS = (
    "q quit, space pause, \u2190\u2192 bar, r restart, -+ speed, \u2191\u2193 transpose",
    "[] mark loop, l loop, m metronome, 1-9 mute, c chords, n next, p previous",
)
_IN_ASCII = str.maketrans(
    {"\u2190": "left/", "\u2192": "right", "\u2191": "up/", "\u2193": "down"}
    | {"\u2501": "=", "\u2500": "-", "\u00b7": "|"}
    | dict(zip("\u2713\u2717\u2013\u2039\u203a", ".x-<>", strict=True))  # marks
    | dict(zip("\u25cf\u25cb\u25d0\u266f\u266d", "xoh#b", strict=True))  # fingerings
)
_DOT = " \u00b7 "
_MOST_WARNINGS = 3
_ROOMY = 16  # rows, below which the blank lines and the warnings are left out


@contextmanager
def on_screen(address: str) -> Iterator[Callable[[State, Playing], None]]:
    console = Console(highlight=False)
    view = View(address, console.options.ascii_only)
    drawn: object = None

    def draw(state: State, playing: Playing) -> None:
        nonlocal drawn
        # Asked here, since rich prefers `COLUMNS` and `LINES`, which a resize leaves stale.
        columns, rows = os.get_terminal_size(1)
        size = columns or 80, rows or 24
        lines = view.lines(state, playing, *size)
        if (size, lines) != drawn:
            drawn, console.size = (size, lines), size
            with console:  # one write, so that no half of a frame shows
                console.control(Control.home())
                screen.update(Group(*lines))

    with console.screen() as screen:
        yield draw


class View:
    def __init__(self, address: str, ascii_only: bool = False) -> None:
        self._address = address  # of the page, if there is one
        self._glyphs = _IN_ASCII if ascii_only else {}
        self._footer = self._key_lines()
        self._drawn_for: tuple[Timeline, Piece, int] | None = None

    def lines(self, state: State, playing: Playing, width: int, height: int) -> list[Text]:
        self._state, self._playing, self._timeline = state, playing, playing.timeline
        tick = min(playing.tick, self._timeline.sequence.length - 1)
        piece = self._timeline.piece_at(tick)
        if (self._timeline, piece, width) != self._drawn_for:
            self._drawn_for = self._timeline, piece, width
            self._source_view = SourceView(piece, width)
            self._lyrics = {voice: lyric_lines(voice, width - 2) for voice in self._timeline.voices}
        gap = [Text()] if height >= _ROOMY else []
        above = [self._title(piece, width), self._facts(), self._progress(width)]
        above += [self._switches(tick), *([Text(self._address, "dim")] if self._address else gap)]
        learner, signs = self._for_learner(width, height)
        below = [*gap, *self._words(tick, gap), *(learner or (self._warnings() if gap else []))]
        below += self._footer
        room = max(height - len(above) - len(below), 1)
        middle = self._source(tick, signs, room)
        lines = (above + middle + [Text()] * (room - len(middle)) + below)[:height]
        for line in lines:
            line.no_wrap, line.overflow = True, "crop"
        return lines

    def _own(self, text: str, style: str = "") -> Text:
        return Text(text.translate(self._glyphs), style)

    def _title(self, piece: Piece, width: int) -> Text:
        title, pieces = Text(piece.title or "Untitled", "bold"), self._timeline.set_pieces
        count = len(pieces or self._state.items)
        place = f"tune {self._state.number + 1} of {count}"
        place = (
            f"set: {place}" if pieces else place if count > 1 and self._state.number >= 0 else ""
        )
        title.truncate(max(width - len(place) - 1, 1), overflow="crop", pad=True)
        return Text.assemble(title, " ", (place, "dim"))

    def _facts(self) -> Text:
        playing, measure = self._playing, self._playing.bar.measure
        has_percent = playing.percent != 100 or self._state.settings.practice.ramp
        facts = (
            f"key {measure.key.name}" + (f" {playing.transpose:+}" if playing.transpose else ""),
            "free meter" if measure.meter.free else measure.meter.name,
            f"{playing.beat}={playing.beats_a_minute:.0f}"
            + (f" ({playing.percent:.0f}%)" if has_percent else ""),
            self._state.output,
        )
        return self._own(_DOT.join(facts), "cyan")

    def _progress(self, width: int) -> Text:
        playing = self._playing
        place = f"bar {playing.bar.measure.number}  pass {playing.pass_number}"
        place = "count-in" if playing.is_counting_in else place
        now, length = playing.position / playing.rate, round(playing.length / playing.rate)
        label = f" {minutes(now)} / {minutes(length)}  {place}".ljust(31)
        room = max(width - len(label), 0)
        done = round(room * playing.position / playing.length)
        played, to_come = (
            self._own("\u2501" * done, "green"),
            self._own("\u2500" * (room - done), "dim"),
        )
        return Text.assemble(played, to_come, label)

    def _looped_bars(self) -> list[Visit]:
        """The first and the last, or none."""
        timeline, loop = self._timeline, self._playing.loop
        ticks = (loop[0], loop[1] - 1) if loop else ()
        return [timeline.bars[timeline.bar_at_tick(tick)] for tick in ticks]

    def _switches(self, tick: int) -> Text:
        playing = self._playing
        states = [Text("paused", LIT)] if playing.is_paused else []
        if playing.has_ended:
            states.append(Text("ended: space plays again", LIT))
        elif turn := self._timeline.turn_at(tick):
            states.append(Text(turn, "bold reverse green" if turn == "your turn" else "bold"))
        if loop := self._looped_bars():
            states.append(
                Text(f"loop bars {loop[0].measure.number}-{loop[1].measure.number}", "magenta")
            )
        elif playing.mark is not None:
            number = self._timeline.bars[playing.mark].measure.number
            states.append(Text(f"loop from bar {number}: ] ends it", "magenta"))
        if self._state.settings.practice.metronome:
            states.append(Text("metronome", "magenta"))
        if playing.is_backing_on is False:
            states.append(Text("chords off", "magenta"))
        voices = self._timeline.voices
        for number, voice in enumerate(voices, 1):
            name = voice.shown_name[:12]
            name = name if name == str(number) else f"{number} {name}"
            if self._state.listening and self._state.listening.voice == number - 1:
                states.append(
                    Text(f"{name}: you" if len(voices) > 1 else "you play the tune", "bold")
                )
            elif self._playing.is_muted(voice):
                states.append(Text(f"{name} muted", "red"))
            elif len(voices) > 1:
                states.append(Text(name))
        return self._own(_DOT).join(states)

    def _for_learner(self, width: int, height: int) -> tuple[list[Text], list[Sign] | None]:
        if not (listening := self._state.listening):
            return [], None
        from abcplay.cli.live import learner_view

        lines = learner_view.lines(self._state, self._playing, listening, width)
        signs = learner_view.signs(self._state, listening)
        return (
            [self._own(text, style) for text, style in lines if text or height >= _ROOMY],
            [sign._replace(text=sign.text.translate(self._glyphs)) for sign in signs],
        )

    def _source(self, tick: int, signs: list[Sign] | None, height: int) -> list[Text]:
        voices, echo = self._state.voices_by_interest(), self._playing.echo
        tick = tick if not echo or echo.learner is None else echo.learner
        places, lit = [], []
        start = self._timeline.sequence.tunes[self._timeline.tune_at(tick)].tick
        for visit in (v for voice in voices if (v := visit_at(voice, tick)) and v.start >= start):
            spans = sounding_spans(visit, tick)
            places.append(spans[0][0] if spans else visit.measure.start)
            lit += spans
        return self._source_view.window(places, lit, signs, height)

    def _words(self, tick: int, gap: list[Text]) -> list[Text]:
        voices = self._state.voices_by_interest()
        lines = next(filter(None, map(self._lyrics.get, voices)), None)
        if not lines:
            return []
        index = max(bisect_right(lines, tick, key=lambda line: line.ticks[0]) - 1, 0)
        sung = bisect_right(lines[index].ticks, tick) - 1
        current = Text("  ")
        for number, syllable in enumerate(lines[index].syllables):
            current.append(syllable.rstrip(), LIT if number == sung else "bold")
            current.append(" " * syllable.endswith(" "))
        following = "".join(lines[index + 1].syllables) if index + 1 < len(lines) else ""
        return [current, Text(f"  {following}", "dim"), *gap]

    def _warnings(self) -> list[Text]:
        warnings = [found for found in self._state.diagnostics if found.severity == "warning"]
        warnings.sort(key=lambda warning: warning.name not in AUDIBLE)
        texts = [
            (w.bar or f"line {w.line}:{w.column}") + f": warning[{w.name}]: {w.message}"
            for w in warnings[:_MOST_WARNINGS]
        ]
        if len(warnings) > _MOST_WARNINGS:
            texts[-1] = f"and {len(warnings) - _MOST_WARNINGS + 1} more warnings; --check shows all"
        return [Text(text, "yellow") for text in texts]

    def _key_lines(self) -> list[Text]:
        return [
            Text("  ").join(
                Text.assemble(self._own(key, "bold"), (f" {action}", "dim"))
                for key, action in (entry.split(" ", 1) for entry in row.split(", "))
            )
            for row in _KEYS
        ]
