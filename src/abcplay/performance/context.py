"""What the player and the backing need to know of the performance as a whole."""

from abcplay.notation.diagnostics import Log
from abcplay.notation.limits import Tally
from abcplay.performance.swing import Swing, find_swing, swung
from abcplay.performance.tempo import TempoMap
from abcplay.records import NamedTuple
from abcplay.score.measures import Measure
from abcplay.score.score import ScoredVoice
from abcplay.score.words.rhythms import Rhythm


class Context(NamedTuple):
    ticks_per_quarter: int
    plain: bool
    transpose: int
    swing_ratio: float | None  # the user's, which overrides the rhythm's
    is_whole_tune: bool
    rhythm: Rhythm
    tempo_map: TempoMap
    log: Log
    ornament_notes: Tally

    def swing(self, measure: Measure) -> Swing | None:
        if not self.rhythm.swing and self.swing_ratio is None:
            return None
        return find_swing(self.rhythm, self.swing_ratio, measure.meter, 4 * self.ticks_per_quarter)

    def swung(self, voice: ScoredVoice) -> ScoredVoice:
        has_ratio = any(settings.ratio for settings in voice.distinct_settings())
        may_move = self.rhythm.swing or self.swing_ratio or has_ratio
        return swung(voice, self.swing) if may_move and not self.plain else voice
