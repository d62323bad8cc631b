"""Steering one performance: its place, pause, loop and mutes."""

from abcplay.performance.sequence import BACKING, Track
from abcplay.performance.timeline import Timeline
from abcplay.playback.output import Output
from abcplay.playback.schedule import Schedule
from abcplay.playback.sequencer import Sequencer
from abcplay.setlist.settings import Settings
from abcplay.transport.commands import (
    Action,
    ChooseTune,
    Command,
    LoopBars,
    PlayFrom,
    StepBar,
    ToggleVoice,
)
from abcplay.transport.mix import Mutes, tracks_of_parts
from abcplay.transport.state import Playing
from abcplay.transport.steering.loop import Loop
from abcplay.transport.steering.places import Place, has_place, place_at, position_of, shortest_span
from abcplay.transport.versions import Version


class Controls:
    def __init__(self, version: Version, output: Output) -> None:
        self.sequencer = Sequencer(version.sequence, output)
        self._seeks = self._laps_before = 0
        self._use(version, version.request.settings)
        self._choose_loop()

    @property
    def stays_in_tune(self) -> bool:
        return self.sequencer.paused or self.sequencer.loop is not None

    def playing(self) -> Playing:
        sequencer, timeline, loop = self.sequencer, self.timeline, self.loop
        heard = sequencer.heard()
        if heard.seeks != self._seeks:
            self._seeks, self._laps_before = heard.seeks, heard.laps
        if loop.ramp:
            loop.ramp.enter(heard.laps)
        position = max(heard.position, sequencer.count_ends(heard.laps))
        tick, laps = timeline.clock.tick(position), heard.laps - self._laps_before
        ticks, turns = [*map(timeline.clock.tick, sequencer.loop or ())], 1
        if ticks and not loop.is_marked:
            turns += timeline.visit_at(ticks[1] - 1).turn - timeline.visit_at(ticks[0]).turn
        return Playing(
            timeline=timeline,
            position=position,
            tick=tick,
            length=sequencer.length,
            laps=laps,
            pass_number=timeline.bars[timeline.bar_at_tick(tick)].turn + 1 + laps * turns,
            rate=sequencer.speed * loop.lap_speed(heard.laps),
            percent=self._settings.playing.speed * loop.percent(heard.laps, tick) / 100,
            shift=sequencer.transpose,
            is_paused=sequencer.paused,
            is_counting_in=heard.position < max(position, timeline.start_of(0)),
            has_ended=sequencer.has_ended and sequencer.waits_at_end,
            loop=(ticks[0], ticks[1]) if ticks and not loop.is_only_for_ramp else None,
            mark=loop.bars[0] if loop.bars else None,
            muted=sequencer.muted,
        )

    def obey(self, command: Command) -> None:
        sequencer, timeline, loop = self.sequencer, self.timeline, self.loop
        bar = timeline.bar_at(self.position())
        match command:
            case StepBar(by):
                sequencer.seek(timeline.start_of(max(bar + by, 0)))
            case Action.RESTART:
                self._count_in_to(timeline.start_of(loop.bars[0]) if loop.is_marked else 0)
            case PlayFrom(other, tick) if other.pieces == timeline.pieces:
                self.play_from(self._same_place(other, other.clock.seconds(tick)))
            case LoopBars(other, first, last) if other.pieces == timeline.pieces:
                ends = (self._same_place(other, other.start_of(end)) for end in (first, last))
                self.loop_bars(*sorted(map(timeline.bar_at, ends)))
            case Action.MARK_LOOP_START:
                self._set_loop(bar)
            case Action.MARK_LOOP_END:
                self._set_loop(*sorted((loop.bars[0] if loop.bars else 0, bar)))
            case Action.TOGGLE_LOOP:
                self._set_loop(is_whole=not sequencer.loop or loop.is_only_for_ramp)
                if loop.ramp and not loop.is_marked:
                    self.set_ramp_step(loop.ramp.step)
            case Action.TOGGLE_PAUSE if sequencer.has_ended:
                self._set_loop(*loop.bars, is_whole=loop.is_whole)  # a ramp starts again
                self.play_from(0)
            case Action.TOGGLE_PAUSE if sequencer.paused and self._settings.practice.count_in:
                sequencer.paused = False
                self._count_in_to(self.position())
            case Action.TOGGLE_PAUSE:
                self.set_paused(not sequencer.paused)
            case Action.TOGGLE_BACKING:
                self._toggle([track for track in timeline.sequence.tracks if track.role in BACKING])
            case ChooseTune(number) if 0 <= number < len(timeline.set_pieces):
                self.play_from(timeline.clock.seconds(timeline.sequence.tunes[number].tick))
            case ToggleVoice(number):
                self._toggle(dict(enumerate(tracks_of_parts(timeline))).get(number, []))

    def position(self) -> float:
        """A seek counts at once, so that quick steps add up."""
        steered = self.sequencer.steered()
        return max(steered.position, self.sequencer.count_ends(steered.laps))

    def set_paused(self, is_paused: bool) -> None:
        self.sequencer.paused = is_paused
        self.sequencer.adjust()

    def follow(self, settings: Settings) -> None:
        """Take the settings that need no new sequence."""
        self._settings = settings
        self._apply()
        self.sequencer.adjust()

    def leave_to_learner(self, voice: Track | None) -> None:
        if voice is not self.mutes.learners:
            self.mutes.learners = voice
            self.follow(self._settings)

    def set_ramp_step(self, step: int) -> None:
        if self.loop.ramp and self.loop.ramp.go_to(step):
            self.sequencer.set_loop(self.loop.in_seconds())
            self.sequencer.adjust()

    def let_ramp_rise(self, may_rise: bool) -> None:
        if self.loop.ramp and self.loop.ramp.may_rise != may_rise:
            self.loop.ramp.may_rise = may_rise
            self.sequencer.set_loop(self.loop.in_seconds())

    def play_from(self, position: float) -> None:
        """A place outside a loop ends the loop, unless that is of the whole and still to come."""
        loop = self.sequencer.loop
        is_outside = loop and (position >= loop[1] or (self.loop.is_marked and position < loop[0]))
        if is_outside and not self.loop.is_only_for_ramp:
            self._set_loop(is_whole=False)
        self.sequencer.paused = False
        self._count_in_to(position)

    def loop_bars(self, first: int, last: int) -> None:
        first, last = self.timeline.in_whole_phrases(first, last)
        self._set_loop(first, last)
        self.play_from(self.timeline.start_of(first))

    def loop_numbered(self, numbers: tuple[float, ...]) -> None:
        """From one bar to another by the shortest way, if they are played. With none, the whole."""
        if not numbers:
            self._set_loop(is_whole=True)
        elif span := shortest_span(self.timeline, *numbers):
            self.loop_bars(*span)

    def step_in_set(self, step: int) -> bool:
        """Go to the next or previous tune of a set. False where there is none."""
        timeline, tunes = self.timeline, self.timeline.sequence.tunes
        index = timeline.tune_at(timeline.clock.tick(self.position())) + step
        if not (timeline.sequence.is_set and 0 <= index < len(tunes)):
            return False
        self.play_from(timeline.clock.seconds(tunes[index].tick))
        return True

    def switch(self, version: Version, schedule: Schedule, settings: Settings) -> None:
        """Go on at the same place, with other settings or another set."""
        old, loop, mutes, has_ended = self.version, self.loop, self.mutes, self.sequencer.has_ended
        before = old.request.settings
        is_new_verse = before.passage.verse != settings.passage.verse
        starts_again = is_new_verse or before.practice.ramp != settings.practice.ramp

        def moved(place: Place) -> Place:
            if (piece := old.pieces[place.tune]) not in version.pieces:
                return Place(place.tune, -1)
            passes = 0 if starts_again else place.passes
            return place._replace(tune=version.pieces.index(piece), passes=passes)

        def go_on_at(position: float) -> float:
            if has_ended or not old.timeline.has_begun(position):
                return schedule.length * has_ended
            place = moved(place_at(old.timeline, position))
            # The verses count from the first time through a repeat.
            return position_of(self.timeline, place._replace(repeats=0) if is_new_verse else place)

        ends = [moved(end) for end in _ends_of(loop, old.timeline) if end.tune < len(old.pieces)]
        self._use(version, settings)
        is_gone = any(end.bar < 0 for end in ends) or (
            before.passage[:2] != settings.passage[:2]
            and not all(has_place(self.timeline, end) for end in ends)
        )
        self._carry_over(old, loop, mutes, [] if is_gone else ends)
        self.sequencer.switch(schedule, go_on_at)

    def take_up(self, earlier: "Controls") -> None:
        """Before playing what was saved: the place, pause, loop and mutes of what it replaces."""
        ends = _ends_of(earlier.loop, earlier.timeline)
        self._carry_over(earlier.version, earlier.loop, earlier.mutes, ends)
        self.sequencer.set_loop(self.sequencer.loop)
        self.sequencer.paused = earlier.sequencer.paused
        if earlier.timeline.has_begun(earlier.position()) and not earlier.sequencer.has_ended:
            self.sequencer.seek(self._same_place(earlier.timeline, earlier.position()))

    def go_before(self, tune: int, number: int) -> None:
        """To the bar before one. A loop is not left, and nor is this pass."""
        timeline = self.timeline
        passes = timeline.pass_at(timeline.clock.tick(self.position()))
        bar, first = timeline.bar_at(position_of(timeline, Place(tune, number, 0, passes))), 0
        if self.loop.is_marked:
            first, last = self.loop.bars
            piece = timeline.pieces[tune]
            looped = (
                index
                for index, (measure, start, _) in enumerate(timeline.bars[first : last + 1], first)
                if measure.number == number and timeline.piece_at(start) is piece
            )
            bar = next(looped, -1)
        if bar >= 0:
            before = max(bar - 1, first)
            is_in_pass = timeline.pass_at(timeline.bars[before].start) == passes
            before = before if is_in_pass or self.loop.is_marked else bar
            self.sequencer.seek(timeline.start_of(before) if before else 0)

    def _use(self, version: Version, settings: Settings) -> None:
        self.version, self.timeline = version, version.timeline
        self.mutes = Mutes(version.timeline)
        self._settings = settings  # whose speed, pitch and metronome may be the newer

    def _carry_over(self, old: Version, loop: Loop, mutes: Mutes, ends: list[Place]) -> None:
        timeline, practice, before = self.timeline, self._settings.practice, old.request.settings
        bars = sorted(timeline.bar_at(position_of(timeline, end)) for end in ends)
        if bars[1:] and practice.echo:
            bars = [*timeline.in_whole_phrases(*bars)]
        is_whole = loop.is_whole if practice.loop == before.practice.loop else None
        self._choose_loop(*bars, is_whole=is_whole)
        self.loop.meant = ends
        if self.loop.ramp and loop.ramp and practice.ramp == before.practice.ramp:
            self.loop.ramp.step = loop.ramp.step
        self.mutes.take_up(mutes, self.version.request.is_voice_left_out)
        if (solo := self._settings.mix.solo) != before.mix.solo:
            self.mutes.give_way_to_solo(bool(solo))
        self._apply()

    def _same_place(self, other: Timeline, position: float) -> float:
        is_same = other is self.timeline
        return position if is_same else position_of(self.timeline, place_at(other, position))

    def _count_in_to(self, position: float) -> None:
        timeline = self.timeline
        if not self._settings.practice.count_in:
            self.sequencer.seek(position)
        elif position <= timeline.start_of(0):
            self.sequencer.seek(0)
        else:
            tick = timeline.clock.tick(position)
            bar_before = max(tick - timeline.visit_at(tick).measure.full, 0)
            self.sequencer.seek(position, timeline.clock.seconds(bar_before))

    def _set_loop(self, *bars: int, is_whole: bool | None = None) -> None:
        had_ramp = self.loop.ramp
        self._choose_loop(*bars, is_whole=is_whole)
        self.sequencer.set_loop(self.sequencer.loop)
        if had_ramp or self.loop.ramp:
            self.sequencer.adjust()

    def _choose_loop(self, *bars: int, is_whole: bool | None = None) -> None:
        lap = self.sequencer.heard().laps
        self.loop = Loop(self.timeline, self.version.request, lap, bars, is_whole)
        self.sequencer.loop, self.sequencer.lap_speed = self.loop.in_seconds(), self.loop.lap_speed

    def _toggle(self, tracks: list[Track]) -> None:
        if tracks:
            self.mutes.toggle(tracks)
            self.follow(self._settings)

    def _apply(self) -> None:
        now, built = self._settings, self.version.request.settings
        self.sequencer.speed = now.playing.speed / built.playing.speed
        self.sequencer.transpose = now.arrangement.transpose - built.arrangement.transpose
        self.sequencer.muted = self.mutes.numbers(now.practice.metronome)


def _ends_of(loop: Loop, timeline: Timeline) -> list[Place]:
    return loop.meant or [place_at(timeline, timeline.start_of(bar)) for bar in loop.bars]
