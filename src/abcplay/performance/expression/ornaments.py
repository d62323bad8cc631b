"""Grace notes and ornaments. They take their time from their main note, so nothing else moves."""

from abcplay.notation.notes import Semitones
from abcplay.records import NamedTuple
from abcplay.score.measures import Embellishment
from abcplay.score.words.decorations import ORNAMENTS, SHAPES, TREMOLOS

# A roll strikes its note in equal pieces. These are the quick notes that part them.
LONG_ROLL, SHORT_ROLL, CUT = (None, 1, -1), (1, -1), (1,)

# In seconds
QUICK_NOTE = 0.07
CRUSHED_NOTE = 0.04  # an acciaccatura, a pipe grace, or the cut and tap of a roll
TRILL_NOTE = 0.075
ARPEGGIO_STEP = 0.035

_MOST_TRILL_NOTES = 2001


class OrnamentStyle(NamedTuple):
    """How ornaments are played at some place. Lengths are in ticks."""

    second: float
    quarter: int
    dance: bool
    pipes: bool
    drums: bool
    grace_share: float | None  # from `%%MIDI grace`
    grace_length: float | None  # from `%%MIDI gracedivider`


class OrnamentNote(NamedTuple):
    start: int
    end: int
    pitch: Semitones
    is_main: bool


def starts_anew(extras: Embellishment | None) -> bool:
    """Whether a note has graces or an ornament, which can be heard only by breaking a tie to it."""
    return extras is not None and extras.leading and bool(extras.graces or extras.marks & ORNAMENTS)


def ornament(
    start: int, end: int, pitch: Semitones, extras: Embellishment, style: OrnamentStyle
) -> list[OrnamentNote]:
    """The notes that stand for one written note. The last of them reaches `end`."""
    if extras.after:
        total = min(QUICK_NOTE * style.second * len(extras.after), (end - start) / 2)
        weight = sum(size for _, size in extras.after)
        last = _run(
            end - int(total), [(grace, int(total) * size / weight) for grace, size in extras.after]
        )
        notes = ornament(start, last[0].start, pitch, extras._replace(after=()), style)
        return notes + [note for note in last if note.end > note.start]
    marks = extras.marks
    graces = _graces(start, end, pitch, extras, style) if extras.graces else []
    start = graces[-1].end if graces else start
    if "arpeggio" in marks:
        start += min(round(extras.rank * ARPEGGIO_STEP * style.second), (end - start) // 2)
    halvings = max((TREMOLOS.get(mark, 0) for mark in marks), default=0)
    if style.drums and marks & {"trill", "roll"}:
        halvings = halvings or 3  # a drum has no note above, so it is rolled
    if halvings:
        notes = _tremolo(start, end, extras.alternation or (pitch,), halvings, style)
        return [note for note in graces * extras.leading + notes if note.end > note.start]
    if not extras.leading:
        return [OrnamentNote(start, end, pitch, True)]
    pitches: dict[int, Semitones] = {0: pitch, 1: extras.above, -1: extras.below}
    if style.drums:
        pitches = dict.fromkeys(pitches, pitch)
    if "trill" in marks:
        notes = _trill(start, end, pitches, style)
    elif "roll" in marks:
        notes = _roll(start, end, pitches, style)
    else:
        shape = next((SHAPES[name] for name in SHAPES if name in marks), ())
        each = min(QUICK_NOTE * style.second, (end - start) / (len(shape) + 1))
        notes = _run(start, [(pitches[step], each) for step in shape])
        notes.append(OrnamentNote(notes[-1].end if notes else start, end, pitch, True))
    return [note for note in graces + notes if note.end > note.start]


def _graces(
    start: int, end: int, pitch: Semitones, extras: Embellishment, style: OrnamentStyle
) -> list[OrnamentNote]:
    length = end - start
    weight = sum(size for _, size in extras.graces)
    if style.grace_share is not None:
        total = length * style.grace_share
    elif style.grace_length is not None:
        total = min(style.grace_length * weight, length * 0.75)
    elif _leans(pitch, length, extras, style):
        is_dotted = length % 3 == 0 and (length // 3 * 2) % style.quarter == 0
        total = min(length / (3 if is_dotted else 2), style.quarter * extras.graces[0][1])
    else:
        is_crushed = extras.slashed or style.pipes or (style.dance and len(extras.graces) == 1)
        each = (CRUSHED_NOTE if is_crushed else QUICK_NOTE) * style.second
        shortest = min(1.0, *(size for _, size in extras.graces))
        total = min(each * weight / shortest, length * (0.4 if len(extras.graces) == 1 else 0.6))
    total = min(total, length - 1)
    return _run(start, [(grace, total * size / weight) for grace, size in extras.graces])


def _leans(pitch: Semitones, length: int, extras: Embellishment, style: OrnamentStyle) -> bool:
    """An appoggiatura: one unslashed grace, a step from a long note, outside dance music."""
    if extras.slashed or style.dance or style.pipes or len(extras.graces) > 1:
        return False
    return length >= style.quarter and 0 < abs(float(extras.graces[0][0] - pitch)) <= 2


def _trill(
    start: int, end: int, pitches: dict[int, Semitones], style: OrnamentStyle
) -> list[OrnamentNote]:
    """An odd number of notes, so that it starts and ends on the main one."""
    count = int((end - start) / (TRILL_NOTE * style.second))
    count = min(max(count - 1 | 1, 3), _MOST_TRILL_NOTES)
    edges = [start + (end - start) * index // count for index in range(count + 1)]
    return [
        OrnamentNote(edges[index], edges[index + 1], pitches[index % 2], index in (0, count - 1))
        for index in range(count)
    ]


def _tremolo(
    start: int, end: int, pitches: tuple[Semitones, ...], halvings: int, style: OrnamentStyle
) -> list[OrnamentNote]:
    """Each stroke on the stem is one more beam, on top of those that a short note has."""
    value = float(style.quarter)
    while value > end - start and len(pitches) == 1:
        value /= 2
    count = min(max(round((end - start) * 2**halvings / value), 1), _MOST_TRILL_NOTES)
    edges = [start + (end - start) * index // count for index in range(count + 1)]
    return [
        OrnamentNote(edges[index], edges[index + 1], pitches[index % len(pitches)], not index)
        for index in range(count)
    ]


def _roll(
    start: int, end: int, pitches: dict[int, Semitones], style: OrnamentStyle
) -> list[OrnamentNote]:
    length = end - start
    shape: tuple[int | None, ...] = CUT
    if length >= 4 * CRUSHED_NOTE * style.second and 2 * length > style.quarter:
        is_long = length > style.quarter or 4 * length == 3 * style.quarter
        shape = LONG_ROLL if is_long else SHORT_ROLL
    edges = [start + length * index // len(shape) for index in range(len(shape) + 1)]
    notes = []
    for step, left, right in zip(shape, edges, edges[1:], strict=False):
        if step is not None:
            quick = min(round(CRUSHED_NOTE * style.second), (right - left) // 3)
            notes.append(OrnamentNote(left, left + quick, pitches[step], False))
            left += quick
        notes.append(OrnamentNote(left, right, pitches[0], True))
    return notes


def _run(start: int, shape: list[tuple[Semitones, float]]) -> list[OrnamentNote]:
    notes = []
    elapsed = 0.0
    for pitch, length in shape:
        notes.append(
            OrnamentNote(start + int(elapsed), start + int(elapsed + length), pitch, False)
        )
        elapsed += length
    return notes
