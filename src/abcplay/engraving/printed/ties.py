"""Finding the note that each tie leads to."""

from collections import defaultdict

from abcplay.engraving.printed.bars import Bars
from abcplay.engraving.printed.model import Entry, Head, Line
from abcplay.notation import limits

_MOST_TIED = 128


def join_ties(entries: list[Entry], bars: Bars) -> None:
    """A tie leads to the note that follows in playing, which at an ending is not the next one."""
    tied: dict[int, list[Entry]] = defaultdict(list)  # by their ends
    starting: dict[int, list[Entry]] = defaultdict(list)
    for entry in entries:
        if entry.heads and entry.length:
            starting[entry.start].append(entry)
            if any(head.written.tied for head in entry.heads):
                tied[entry.end].append(entry)
    voltas = {bar.start: bar.starts_volta.shared_start for bar in bars.all if bar.starts_volta}
    repeats = {bar.end for bar in bars.all if bar.passes}
    for time in sorted({*tied, *voltas}):
        origin = voltas.get(time, time)
        following = [head for entry in starting[time] for head in entry.heads]
        firsts = _tied_heads(tied.get(origin, []))
        limits.check(len(firsts), _MOST_TIED, "notes tied at once")
        for first in firsts:
            if second := next((h for h in following if _continues(first, h)), None):
                second.has_accidental &= second.pitch == first.pitch
                second.pitch, second.drum = first.pitch, first.drum
                second.tie_in = "joined" if origin == time else "open"
                first.tie_out = first.tie_out or second.tie_in
                first.has_dotted_tie = first.written.tied == "dotted"
        loose = [e for e in tied.get(time, []) if not any(head.tie_out for head in e.heads)]
        if time in repeats:
            for head in _tied_heads(loose):
                head.tie_out = "open"
        elif len(loose) == len(starting[time]) == 1:  # to another pitch, it was meant as a slur
            dotted = any(head.written.tied == "dotted" for head in loose[0].heads)
            loose[0].lines.append(Line("slur", "start", -time, dotted))
            starting[time][0].lines.append(Line("slur", "stop", -time))


def _tied_heads(entries: list[Entry]) -> list[Head]:
    return [head for entry in entries for head in entry.heads if head.written.tied]


def _continues(first: Head, second: Head) -> bool:
    is_same_line = second.written.step == first.written.step and second.written.accidental is None
    is_same_pitch = (second.pitch.midi, second.drum) == (first.pitch.midi, first.drum)
    return not second.tie_in and (is_same_line or is_same_pitch)
