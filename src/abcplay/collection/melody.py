"""A tune's melody as the search sees it: one byte a note, in playing order."""

from dataclasses import replace
from typing import NamedTuple

from abcplay.notation.ast import Piece
from abcplay.notation.notes import LETTERS
from abcplay.score.measures import Measure, TimedNote, Visit
from abcplay.score.score import make_score

OFF_BEAT, WEAK_BEAT, STRONG_BEAT = range(3)
SHORT, USUAL, LONG, HELD = range(4)  # against the voice's usual note: less, 1, 2, 3 or more
# No letter has the number 7, so these two bytes are no notes.
TUNE_START, VOICE_START = b"\x07", b"\x0f"
_FEWEST_SHOWN, _MOST_SHOWN = 10, 16  # notes of an opening, and of one of its bars
_LENGTHS = {0.25: "//", 0.5: "/", 1.5: "3/2", **{float(n): str(n) for n in range(2, 17)}}


class MelodyNote(NamedTuple):
    letter: int  # C is 0 and B is 6, in any octave and with any accidental
    beat: int
    length: int
    opens_part: bool  # it is in a part's pickup, or is the first note after it


def pack(letter: int, beat: int, length: int, opens_part: bool) -> int:
    return letter | beat << 3 | length << 5 | opens_part << 7


def unpack(code: int) -> MelodyNote:
    return MelodyNote(code & 7, code >> 3 & 3, code >> 5 & 3, code > 127)


class Melody(NamedTuple):
    """Each voice in turn. The first three run side by side, with a byte for each note."""

    codes: bytes
    pitches: bytes  # in MIDI's numbers, with 0 at the start of a tune or a voice
    lengths: bytes  # to the next note's start, in twelfths of the voice's usual note
    opening: str  # the letters and lengths of the first bars


def melody_of(piece: Piece) -> Melody:
    """A tune past a limit has no notes."""
    if piece.header.part_order:  # every part, whatever the header's `P:` says
        piece = replace(piece, header=replace(piece.header, part_order=None))
    voices = [v for v in make_score(piece).voices if any(visit.measure.notes for visit in v.visits)]
    lines = [_line(voice.measures, voice.visits) for voice in voices]
    return Melody(
        TUNE_START + VOICE_START.join(codes for codes, _, _ in lines),
        b"\0" + b"\0".join(pitches for _, pitches, _ in lines),
        b"\0" + b"\0".join(lengths for _, _, lengths in lines),
        _opening(voices[0].bars) if voices else "",
    )


def _line(measures: list[Measure], visits: list[Visit]) -> tuple[bytes, bytes, bytes]:
    tops = {measure: _top_line(measure) for measure in measures}
    usual = _usual_length([note.length for notes in tops.values() for note in notes]) or 1
    codes = {measure: _codes(measure, notes, usual) for measure, notes in tops.items()}
    melody = bytearray()
    pitches, starts, end = bytearray(), [], 0
    tied = None
    opens_part = True
    for measure, start, turn in visits:
        if measure.starts_tune and not turn:  # one that lacks its `X:` line
            melody += TUNE_START
            pitches.append(0)
            starts.append(start)
            tied = None
        opens_part |= bool(measure.opening or measure.part or measure.starts_tune)
        for note, code in zip(tops[measure], codes[measure], strict=True):
            if tied == note.written.step:
                melody[-1] |= pack(0, 0, HELD, False)
            else:
                melody.append(code | pack(0, 0, 0, opens_part))
                pitches.append(min(max(round(note.pitch), 1), 127))
                starts.append(start + note.offset)
            end = start + note.offset + note.length
            tied = note.written.step if note.written.tied else None
            opens_part &= measure.phase > 0
        line = measure.closing
        opens_part |= bool(line and (line.double or line.closes))
    lengths = [
        pitch and min(max(round(12 * (after - start) / usual), 1), 255)
        for pitch, start, after in zip(pitches, starts, [*starts[1:], end], strict=True)
    ]
    return bytes(melody), bytes(pitches), bytes(lengths)


def _opening(bars: list[Measure]) -> str:
    """As ABC, spaced by beats and in its usual note, so that any two settings can be compared."""
    shown: list[tuple[Measure, list[TimedNote]]] = []
    lengths: list[int] = []
    for bar in bars:
        if len(lengths) >= _FEWEST_SHOWN:
            break
        if notes := _top_line(bar)[:_MOST_SHOWN]:
            shown.append((bar, notes))
            lengths += [note.length for note in notes]
    usual = _usual_length(lengths) or 1
    return " | ".join(
        "".join(
            " " * (unpack(code).beat == STRONG_BEAT)
            + _letter(note.written.step)
            + _LENGTHS.get(note.length / usual, "")
            for note, code in zip(notes, _codes(bar, notes, usual), strict=True)
        ).lstrip()
        for bar, notes in shown
    )


def _letter(step: int) -> str:
    octave, letter = step // 7, LETTERS[step % 7]
    return letter.lower() + "'" * (octave - 1) if octave > 0 else letter + "," * -octave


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
        length = min((2 * note.length + usual // 2) // (2 * usual), HELD)
        codes.append(pack(note.written.step % 7, beat, length, False))
    return codes
