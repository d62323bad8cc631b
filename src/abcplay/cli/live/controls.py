"""What each key does while a tune plays."""

from abcplay.cli.live.timeline import Timeline
from abcplay.performance.options import RANGES
from abcplay.performance.sequence import BACKING, Role
from abcplay.playback.sequencer import Sequencer

_SPEED_STEP = 5  # percent


class Adjustments:
    """What the keys have set, which carries on into the next tune."""

    def __init__(self, speed: float, metronome: bool) -> None:
        self.speed = self.first_speed = speed  # the sequence has the first one built in
        self.transpose = 0
        self.metronome = metronome


class Controls:
    def __init__(self, sequencer: Sequencer, timeline: Timeline, adjustments: Adjustments) -> None:
        self.sequencer, self.timeline, self.adjustments = sequencer, timeline, adjustments
        self.mark: int | None = None  # the bar where a loop is to start
        self._apply_adjustments()

    def press(self, key: str) -> None:
        sequencer, adjustments = self.sequencer, self.adjustments
        bar = self.timeline.bar_at(sequencer.position())
        match key:
            case "left" | "right":
                return self._seek(bar + (1 if key == "right" else -1))
            case "r" | "home":
                return sequencer.seek(
                    sequencer.loop[0] if self.mark is not None and sequencer.loop else 0
                )
            case "[":
                self.mark = bar
                return sequencer.set_loop(None)
            case "]":
                return self.loop_bars(*sorted((self.mark or 0, bar)))
            case "l":
                self.mark = None
                whole = self.timeline.start_of(0), self.timeline.start_of(len(self.timeline.bars))
                return sequencer.set_loop(None if sequencer.loop else whole)
            case "space" if sequencer.has_ended:
                return self.play_from(0)
            case "space":
                sequencer.paused = not sequencer.paused
            case "-" | "_" | "+" | "=":
                slowest, fastest = RANGES["speed"]
                step = _SPEED_STEP if key in "+=" else -_SPEED_STEP
                adjustments.speed = min(max(adjustments.speed + step, slowest), fastest)
            case "up" | "down":
                lowest, highest = RANGES["transpose"]
                shifted = adjustments.transpose + (1 if key == "up" else -1)
                adjustments.transpose = min(max(shifted, lowest), highest)
            case "m":
                adjustments.metronome = not adjustments.metronome
            case "c" if backing := self.tracks_with_role(*BACKING):
                self._toggle(backing)
            case _ if key in tuple("123456789"[: len(self.timeline.voices)]):
                return self.toggle_voice(int(key) - 1)
            case _:
                return None
        self._apply_adjustments()
        return sequencer.adjust()

    def play_from(self, position: float) -> None:
        """A place outside a loop ends the loop."""
        sequencer = self.sequencer
        if sequencer.loop and not sequencer.loop[0] <= position < sequencer.loop[1]:
            self.mark, sequencer.loop = None, None
        sequencer.paused = False
        sequencer.seek(position)

    def toggle_voice(self, number: int) -> None:
        self._toggle(self.tracks_with_role("voice")[number : number + 1])
        self.sequencer.adjust()

    def step_in_set(self, step: int) -> bool:
        """Go to the next or previous tune of a set. False where there is none."""
        timeline, tunes = self.timeline, self.timeline.sequence.tunes
        index = timeline.tune_at(timeline.clock.tick(self.sequencer.position())) + step
        if not (timeline.sequence.is_set and 0 <= index < len(tunes)):
            return False
        self.play_from(timeline.clock.seconds(tunes[index].tick))
        return True

    def tracks_with_role(self, *roles: Role) -> list[int]:
        tracks = self.timeline.sequence.tracks
        return [number for number, track in enumerate(tracks) if track.role in roles]

    def _apply_adjustments(self) -> None:
        self.sequencer.speed = self.adjustments.speed / self.adjustments.first_speed
        self.sequencer.transpose = self.adjustments.transpose
        self._mute(self.tracks_with_role("metronome"), not self.adjustments.metronome)

    def _toggle(self, tracks: list[int]) -> None:
        self._mute(tracks, not self.sequencer.muted.issuperset(tracks))

    def _mute(self, tracks: list[int], is_muted: bool) -> None:
        muted = self.sequencer.muted
        self.sequencer.muted = muted.union(tracks) if is_muted else muted.difference(tracks)

    def _seek(self, bar: int) -> None:
        self.sequencer.seek(self.timeline.start_of(max(bar, 0)))

    def loop_bars(self, first: int, last: int) -> None:
        self.mark = first
        self.sequencer.set_loop((self.timeline.start_of(first), self.timeline.start_of(last + 1)))
