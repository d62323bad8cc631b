"""Steering one performance: its place, pause, loop and mutes."""

from functools import partial

from abcplay.performance.options import Options
from abcplay.performance.sequence import BACKING
from abcplay.playback.output import Output
from abcplay.playback.schedule import Schedule
from abcplay.playback.sequencer import Sequencer
from abcplay.transport.commands import Action, Command, LoopBars, PlayFrom, StepBar, ToggleVoice
from abcplay.transport.state import Playing
from abcplay.transport.timeline import Timeline


class Controls:
    def __init__(self, timeline: Timeline, options: Options, output: Output) -> None:
        self.timeline, self.sequencer = timeline, Sequencer(timeline.sequence, output)
        self._built_with = options
        self._mark: int | None = None

    def playing(self) -> Playing:
        sequencer, timeline = self.sequencer, self.timeline
        (position, laps), loop, tick = sequencer.heard(), sequencer.loop, timeline.clock.tick
        return Playing(
            timeline=timeline,
            position=position,
            tick=tick(position),
            length=sequencer.length,
            laps=laps,
            rate=sequencer.speed,
            transpose=timeline.sequence.transpose + sequencer.transpose,
            is_paused=sequencer.paused,
            has_ended=sequencer.has_ended and sequencer.waits_at_end,
            loop=(tick(loop[0]), tick(loop[1])) if loop else None,
            mark=self._mark,
            muted=sequencer.muted,
        )

    def obey(self, command: Command) -> None:
        sequencer, timeline = self.sequencer, self.timeline
        bar = timeline.bar_at(sequencer.position())
        match command:
            case StepBar(by):
                sequencer.seek(timeline.start_of(max(bar + by, 0)))
            case Action.RESTART:
                sequencer.seek(
                    sequencer.loop[0] if self._mark is not None and sequencer.loop else 0
                )
            case PlayFrom(_, tick) if command.timeline is timeline:
                self.play_from(timeline.clock.seconds(tick))
            case LoopBars(_, first, last) if command.timeline is timeline:
                sequencer.loop = None
                self.play_from(timeline.start_of(first))
                self._loop_bars(first, last)
            case Action.MARK_LOOP_START:
                self._mark = bar
                sequencer.set_loop(None)
            case Action.MARK_LOOP_END:
                self._loop_bars(*sorted((self._mark or 0, bar)))
            case Action.TOGGLE_LOOP:
                self._mark = None
                whole = timeline.start_of(0), timeline.start_of(len(timeline.bars))
                sequencer.set_loop(None if sequencer.loop else whole)
            case Action.TOGGLE_PAUSE if sequencer.has_ended:
                self.play_from(0)
            case Action.TOGGLE_PAUSE:
                sequencer.paused = not sequencer.paused
                sequencer.adjust()
            case Action.TOGGLE_BACKING:
                self._toggle(timeline.tracks_with_role(*BACKING))
            case ToggleVoice(number):
                self._toggle(timeline.tracks_with_role("voice")[number : number + 1])

    def follow(self, options: Options) -> None:
        """Take the options that need no new sequence."""
        self.sequencer.speed = options.speed / self._built_with.speed
        self.sequencer.transpose = options.transpose - self._built_with.transpose
        self._mute(self.timeline.tracks_with_role("metronome"), not options.metronome)

    def switch(self, timeline: Timeline, schedule: Schedule, options: Options) -> None:
        """Go on in a sequence that was built with other options."""
        sequencer, place = self.sequencer, partial(timeline.same_place, self.timeline)
        tracks, loop_start = timeline.sequence.tracks, timeline.sequence.loop_start
        sequencer.muted = frozenset(number for number, track in enumerate(tracks) if track.muted)
        sequencer.loop = (
            None
            if loop_start is None
            else (timeline.clock.seconds(loop_start), timeline.sequence.seconds())
        )
        self.timeline, self._built_with, self._mark = timeline, options, None
        self.follow(options)
        sequencer.switch(schedule, place)

    def play_from(self, position: float) -> None:
        """A place outside a loop ends the loop."""
        sequencer = self.sequencer
        if sequencer.loop and not sequencer.loop[0] <= position < sequencer.loop[1]:
            self._mark, sequencer.loop = None, None
        sequencer.paused = False
        sequencer.seek(position)

    def step_in_set(self, step: int) -> bool:
        """Go to the next or previous tune of a set. False where there is none."""
        timeline, tunes = self.timeline, self.timeline.sequence.tunes
        index = timeline.tune_at(timeline.clock.tick(self.sequencer.position())) + step
        if not (timeline.sequence.is_set and 0 <= index < len(tunes)):
            return False
        self.play_from(timeline.clock.seconds(tunes[index].tick))
        return True

    def choose_in_set(self, number: int) -> None:
        timeline = self.timeline
        chosen = timeline.set_pieces[number : number + 1]
        for tune in [tune for tune in timeline.sequence.tunes if tune.piece in chosen][:1]:
            self.play_from(timeline.clock.seconds(tune.tick))

    def _toggle(self, tracks: list[int]) -> None:
        if tracks:
            self._mute(tracks, not self.sequencer.muted.issuperset(tracks))
            self.sequencer.adjust()

    def _mute(self, tracks: list[int], is_muted: bool) -> None:
        muted = self.sequencer.muted
        self.sequencer.muted = muted.union(tracks) if is_muted else muted.difference(tracks)

    def _loop_bars(self, first: int, last: int) -> None:
        self._mark = first
        self.sequencer.set_loop((self.timeline.start_of(first), self.timeline.start_of(last + 1)))
