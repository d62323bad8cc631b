"""What is looped, and the speed of each lap."""

from abcplay.performance.practice.passes import period
from abcplay.performance.timeline import Timeline
from abcplay.transport.steering.places import Place
from abcplay.transport.versions import Request


class Ramp:
    """One that goes by laps. A ramp over the whole tune is part of its sequence."""

    def __init__(self, speeds: list[float], lap: int, may_rise: bool) -> None:
        self._speeds, self._lap = speeds, lap
        self.step = 0  # in the lap that is heard
        self.may_rise = may_rise  # at the end of it

    @property
    def is_finished(self) -> bool:
        return self.may_rise and self.step >= len(self._speeds) - 1

    def percent(self, lap: int) -> float:
        """The sequencer asks about a lap before it is heard."""
        return self._speeds[self._step_in(lap)]

    def enter(self, lap: int) -> None:
        self.step, self._lap = self._step_in(lap), lap

    def go_to(self, step: int) -> bool:
        """Whether that is a change."""
        before, self.step = self.step, min(step, len(self._speeds) - 1)
        return self.step != before

    def _step_in(self, lap: int) -> int:
        return min(self.step + max(lap - self._lap, 0) * self.may_rise, len(self._speeds) - 1)


class Loop:
    """Some bars, or just the first of them so far. With none, the whole tune or nothing.

    Where `is_whole` is not given, the options say.
    """

    def __init__(
        self,
        timeline: Timeline,
        request: Request,
        lap: int,
        bars: tuple[int, ...] = (),
        is_whole: bool | None = None,
    ) -> None:
        self._timeline, self._request = timeline, request
        self.bars, self.is_whole = bars, is_whole
        self.meant: list[Place] = []  # the ends as they were marked, which a bad save may lack
        self.is_marked = len(bars) == 2
        is_chosen = self.is_marked or is_whole or request.settings.practice.loop
        self.is_only_for_ramp = request.is_ramp_earned and not is_chosen
        self._speeds = request.ramp
        self.ramp = None
        if request.is_ramp_earned or (self._speeds and self.is_marked):
            self.ramp = Ramp(self._speeds, lap, may_rise=not request.is_ramp_earned)

    def in_seconds(self) -> tuple[float, float] | None:
        timeline, sequence = self._timeline, self._timeline.sequence
        if self.is_marked:
            return timeline.start_of(self.bars[0]), timeline.start_of(self.bars[1] + 1)
        if self.ramp and self.ramp.is_finished and self.is_only_for_ramp:
            return None
        if sequence.loop_start is not None and self.is_whole is None and not self.bars:
            return timeline.clock.seconds(sequence.loop_start), sequence.seconds()
        if self.is_whole or self.ramp:
            is_joined = sequence.loop_start is not None or len(timeline.visits) == 1
            end = sequence.length if is_joined else period(sequence, timeline.visits[0].measure)
            start = timeline.start_of(0)
            if self._speeds[1:] and not self.ramp:  # the ramp goes once, and its last pass stays
                start = timeline.clock.seconds(sequence.tunes[-len(timeline.pieces)].tick)
            return start, timeline.clock.seconds(end)
        return None

    def percent(self, lap: int, tick: int) -> float:
        """The speed that a ramp gives, of either kind."""
        return self.ramp.percent(lap) if self.ramp else self._percent_in_sequence(tick)

    def lap_speed(self, lap: int) -> float:
        start = self._timeline.bars[self.bars[0] if self.bars else 0].start
        return self.percent(lap, start) / self._percent_in_sequence(start)

    def _percent_in_sequence(self, tick: int) -> float:
        if self._request.is_ramp_earned or not self._speeds:
            return 100
        return self._speeds[min(self._timeline.pass_at(tick), len(self._speeds) - 1)]
