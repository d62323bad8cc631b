"""How much room each bar needs, estimated, since asking Verovio takes as long as the drawing."""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple
from xml.etree.ElementTree import Element

from abcplay.engraving.drawing.lettering import PADDING
from abcplay.engraving.drawing.text import Run

# Values of Verovio's `spacingLinear`: where the heads of eighth notes almost touch, and its own.
TIGHT, ROOMY = 0.13, 0.25

CLOSE_STAVES, _FAR_STAVES = 8, 20  # in half spaces, as are the next two lines
_TOP_LINE, _BETWEEN_STEMS = 4, 2
_STEMS = {"up": 6, "down": -6}
_QUARTER = 2786  # the room for a quarter note, at a spacing of 1
_GROWTH = 0.6  # the power of a note's length by which its room grows
_HEAD, _GRACE, _ACCIDENTAL, _DOT, _FLAG = 280, 230, 250, 150, 170
_BAR_LINE, _REPEAT, _NARROWEST_BAR = 200, 290, 900
_CLEF, _KEY_SIGN, _METER = 650, 185, 520
_AFTER_WORD, _AFTER_HYPHEN, _AFTER_CHORD = 150, 290, 150
_OVERHANG = 250  # of text past a bar line
_SHORT = "eighth", "16th", "32nd", "64th"


class Width(NamedTuple):
    tight: float
    roomy: float
    opening: float = 0  # of the clef and the key, if a line starts with this bar
    change: float = (
        0  # of a new key, meter or clef, which the end of the line before then shows too
    )


@dataclass(slots=True)
class _Moment:
    """All that starts at one time in a bar."""

    before: float = 0  # graces and accidentals
    after: float = _HEAD
    texts: dict[object, float] = field(default_factory=dict)  # the width in each row of text


def bar_widths(musicxml: Element) -> list[Width]:
    parts = musicxml.findall("part")
    quarter = int(musicxml.findtext("part/measure/attributes/divisions", "1"))
    first_label, later_label = (_label(musicxml, tag) for tag in ("part-name", "part-abbreviation"))
    widths: list[Width] = []
    key = 0
    for measures in zip(*parts, strict=True):
        moments = defaultdict[int, _Moment](_Moment)
        end = max(_add_notes(measure, moments) for measure in measures)
        fixed = _BAR_LINE + _REPEAT * len([*measures[0].iter("repeat")])
        changes = [new for bar in measures for each in bar.findall("attributes") for new in each]
        signs = [_signs_in(new) for new in changes if new.tag == "key"]
        before, key = key, max(signs, default=key)
        change = _METER * any(new.tag == "time" for new in changes)
        if widths:
            change += _KEY_SIGN * max(before, key) * bool(signs)
            change += _CLEF * any(new.tag == "clef" for new in changes)
        opening = _CLEF + _KEY_SIGN * key + (later_label if widths else first_label)
        tight, roomy = (
            max(_spaced(moments, end, quarter, spacing) + fixed + change, _NARROWEST_BAR)
            for spacing in (TIGHT, ROOMY)
        )
        widths.append(Width(tight, roomy, opening, change))
    return widths


def staff_gaps(musicxml: Element, lines: list[range]) -> list[int]:
    """For each line, in half spaces. Verovio lets the stems of two staves pass each other."""
    parts = musicxml.findall("part")
    if len(parts) == 1 and parts[0].find("measure/attributes/staves") is None:
        return [CLOSE_STAVES] * len(lines)
    middles: dict[tuple[int, str], int] = {}  # the step on the middle line of each staff
    gaps = []
    for bars in lines:
        ends = defaultdict[tuple[int, str], list[int]](lambda: [_TOP_LINE, -_TOP_LINE])
        sung = set()  # words keep a staff apart from the next
        for number, part in enumerate(parts):
            for thing in (thing for bar in part[bars.start : bars.stop] for thing in bar):
                for clef in thing.findall("clef"):
                    middles[number, clef.get("number", "1")] = _middle_of(clef)
                if (pitch := thing.find("pitch")) is not None:
                    staff = number, thing.findtext("staff", "1")
                    step = "CDEFGAB".index(pitch.findtext("step", "C")) - middles[staff]
                    step += 7 * (int(pitch.findtext("octave", "4")) - 4)
                    ends[staff] += step, step + _STEMS.get(thing.findtext("stem", ""), 0)
                    sung |= {staff} if thing.find("lyric") is not None else set()
        needs = (
            max(ends[lower]) - min(ends[upper]) - 2 * _TOP_LINE + _BETWEEN_STEMS
            for upper, lower in pairwise(sorted(middles))
            if upper not in sung
        )
        gaps.append(min(max(CLOSE_STAVES, *needs, 0), _FAR_STAVES))
    return gaps


def _middle_of(clef: Element) -> int:
    marked = {"F": -4, "C": 0}.get(clef.findtext("sign", ""), 4)
    line, octaves = clef.findtext("line", "2"), clef.findtext("clef-octave-change", "0")
    return marked + 2 * (3 - int(line)) + 7 * int(octaves)


def _label(musicxml: Element, tag: str) -> float:
    names = (name.text or "" for name in musicxml.iter(tag) if not name.get("print-object"))
    return max((Run(line).width + 300 for name in names for line in name.split("\n")), default=0)


def _signs_in(key: Element) -> int:
    return abs(int(key.findtext("fifths", "0"))) + len(key.findall("key-step"))


def _add_notes(measure: Element, moments: dict[int, _Moment]) -> int:
    """Gives the time at which the bar ends."""
    time = start = end = graces = 0
    for element in measure:
        tag = element.tag
        if tag == "note":
            is_first = element.find("chord") is None
            accidental = _ACCIDENTAL * (element.find("accidental") is not None)
            if element[0].tag == "grace":
                graces += _GRACE * is_first + accidental
                continue
            if is_first:
                start, time = time, time + int(element.findtext("duration", "0"))
            _add_note(element, moments[start], graces + accidental)
            graces = 0
        elif tag == "harmony":
            texts = moments[time + int(element.findtext("offset", "0"))].texts
            symbol = Run(next(element.iter("root-step")).attrib["text"].replace(PADDING, "o"))
            texts[tag] = max(texts.get(tag, 0), symbol.width + _AFTER_CHORD)
        elif tag in ("backup", "forward"):
            time += int(element.findtext("duration", "0")) * (-1 if tag == "backup" else 1)
        end = max(end, time)
    return end


def _add_note(note: Element, moment: _Moment, before: int) -> None:
    after = _HEAD + _DOT * (note.find("dot") is not None)
    if note.find("beam") is None and note.findtext("type") in _SHORT:
        after += _FLAG // 2  # it is only beside the head where the stem is up
    if before > moment.before:
        moment.before = before
    if after > moment.after:
        moment.after = after
    for lyric in note.findall("lyric"):
        is_last = lyric.findtext("syllabic", "end") in ("single", "end")
        width = Run(lyric.findtext("text", "")).width + (_AFTER_WORD if is_last else _AFTER_HYPHEN)
        moment.texts[lyric.get("number"), note.findtext("voice")] = width


def _spaced(moments: dict[int, _Moment], end: int, quarter: int, spacing: float) -> float:
    times = sorted(moments)
    text_ends: dict[object, float] = {}
    x = clear = 0.0  # where the next note would go by its time, and by the size of the last
    for time, next_time in zip(times, [*times[1:], end], strict=False):
        moment = moments[time]
        x = max(x, clear + moment.before)
        if moment.texts:
            x = max(x, *[text_ends.get(row, 0) for row in moment.texts])
            for row, width in moment.texts.items():
                text_ends[row] = x + width
        clear = x + moment.after
        x += spacing * _QUARTER * (max(next_time - time, 0) / quarter) ** _GROWTH
    return max(x, clear, max(text_ends.values(), default=0) - _OVERHANG)
