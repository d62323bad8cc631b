"""A tune's melody as the search sees it: one byte a note, in playing order."""

from dataclasses import replace
from typing import NamedTuple

from abcplay.notation.ast import Piece
from abcplay.score.measures import Measure, TimedNote, Visit
from abcplay.score.score import make_score

OFF_BEAT, WEAK_BEAT, STRONG_BEAT = range(3)
SHORT, USUAL, LONG, HELD = range(4)  # against the voice's usual note: less, 1, 2, 3 or more
# No letter has the number 7, so these two bytes are no notes.
TUNE_START, VOICE_START = b"\x07", b"\x0f"


class MelodyNote(NamedTuple):
    letter: int  # C is 0 and B is 6, in any octave and with any accidental
    beat: int
    length: int
    opens_part: bool  # it is in a part's pickup, or is the first note after it


def pack(letter: int, beat: int, length: int, opens_part: bool) -> int:
    return letter | beat << 3 | length << 5 | opens_part << 7


def unpack(code: int) -> MelodyNote:
    return MelodyNote(code & 7, code >> 3 & 3, code >> 5 & 3, code > 127)


def melody_of(piece: Piece) -> bytes:
    """Each voice in turn. A tune past a limit has no notes."""
    if piece.header.part_order:  # every part, whatever the header's `P:` says
        piece = replace(piece, header=replace(piece.header, part_order=None))
    voices = (_voice(voice.measures, voice.visits) for voice in make_score(piece).voices)
    return TUNE_START + VOICE_START.join(filter(None, voices))


def _voice(measures: list[Measure], visits: list[Visit]) -> bytes:
    tops = {measure: _top_line(measure) for measure in measures}
    usual = _usual_length([note.length for notes in tops.values() for note in notes])
    codes = {measure: _codes(measure, notes, usual) for measure, notes in tops.items()}
    melody = bytearray()
    tied = None
    opens_part = True
    for measure, _, turn in visits:
        if measure.starts_tune and not turn:  # one that lacks its `X:` line
            melody += TUNE_START
            tied = None
        opens_part |= bool(measure.opening or measure.part or measure.starts_tune)
        for note, code in zip(tops[measure], codes[measure], strict=True):
            if tied == note.written.step:
                melody[-1] |= pack(0, 0, HELD, False)
            else:
                melody.append(code | pack(0, 0, 0, opens_part))
            tied = note.written.step if note.written.tied else None
            opens_part &= measure.phase > 0
        line = measure.closing
        opens_part |= bool(line and (line.double or line.closes))
    return bytes(melody)


def _top_line(measure: Measure) -> list[TimedNote]:
    """The highest note of each chord, and no note that starts beneath a higher one."""
    line: list[TimedNote] = []
    for note in measure.notes:
        if not line or note.offset >= line[-1].offset + line[-1].length:
            line.append(note)
        elif note.pitch > line[-1].pitch and note.offset == line[-1].offset:
            line[-1] = note
        elif note.pitch >= line[-1].pitch and note.offset > line[-1].offset:
            line.append(note)
    return line


def _usual_length(lengths: list[int]) -> int:
    """The length of the running notes: an eighth in a jig, even one with many quarters."""
    return sorted(lengths)[len(lengths) // 3] if lengths else 1


def _codes(measure: Measure, notes: list[TimedNote], usual: int) -> list[int]:
    meter = measure.meter
    beats = meter.numerator // 3 if meter.compound else meter.numerator
    strong = measure.full // 2 if beats % 2 == 0 else measure.full
    weak = measure.full // (4 if meter.denominator == 2 == beats else beats)
    codes = []
    for note in notes:
        at = measure.phase + note.offset
        beat = STRONG_BEAT if at % (strong or 1) == 0 else int(at % (weak or 1) == 0)
        length = min((2 * note.length + usual // 2) // (2 * usual or 1), HELD)
        codes.append(pack(note.written.step % 7, beat, length, False))
    return codes
