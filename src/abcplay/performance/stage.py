"""What everyone who plays in one performance shares."""

from typing import NamedTuple

from abcplay.notation.diagnostics import Log
from abcplay.notation.limits import Tally
from abcplay.performance.lilt import Lilt, find_lilt
from abcplay.performance.measure import Measure
from abcplay.performance.options import Options
from abcplay.performance.rhythms import Rhythm
from abcplay.performance.tempo import Tempos


class Stage(NamedTuple):
    ticks_per_quarter: int
    options: Options
    rhythm: Rhythm
    tempos: Tempos
    log: Log
    ornament_notes: Tally

    @property
    def is_whole_tune(self) -> bool:
        return not self.options.bars and not self.options.part

    def lilt(self, measure: Measure) -> Lilt | None:
        if not self.rhythm.lilt and self.options.swing is None:
            return None
        return find_lilt(self.rhythm, self.options.swing, measure.meter, 4 * self.ticks_per_quarter)
