"""How much room each bar needs, estimated, since asking Verovio takes as long as the drawing."""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import lru_cache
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


class _Thing(NamedTuple):
    """All that the room for a note or a chord symbol depends on."""

    kind: str  # a tag, or `chord` or `grace` for such a note
    length: int = 0  # or a symbol's offset
    before: float = 0
    after: float = 0
    texts: tuple[tuple[object, float], ...] = ()


def bar_widths(musicxml: Element) -> list[Width]:
    parts = musicxml.findall("part")
    quarter = int(musicxml.findtext("part/measure/attributes/divisions", "1"))
    first_label, later_label = (_label(musicxml, tag) for tag in ("part-name", "part-abbreviation"))
    widths: list[Width] = []
    key = 0
    for measures in zip(*parts, strict=True):
        tight, roomy = _music_widths(tuple(map(_things_in, measures)), quarter)
        fixed = _BAR_LINE + _REPEAT * len([*measures[0].iter("repeat")])
        changes = [new for bar in measures for each in bar.findall("attributes") for new in each]
        signs = [_signs_in(new) for new in changes if new.tag == "key"]
        before, key = key, max(signs, default=key)
        change = _METER * any(new.tag == "time" for new in changes)
        if widths:
            change += _KEY_SIGN * max(before, key) * bool(signs)
            change += _CLEF * any(new.tag == "clef" for new in changes)
        opening = _CLEF + _KEY_SIGN * key + (later_label if widths else first_label)
        tight, roomy = (max(each + fixed + change, _NARROWEST_BAR) for each in (tight, roomy))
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


def _things_in(measure: Element) -> tuple[_Thing, ...]:
    things = []
    for element in measure:
        if (tag := element.tag) == "note":
            things.append(_note(*element))
        elif tag == "harmony":
            symbol = next(element.iter("root-step")).attrib["text"]
            things.append(_symbol(symbol, element.findtext("offset", "0")))
        elif tag in ("backup", "forward"):
            length = int(element.findtext("duration", "0"))
            things.append(_Thing(tag, -length if tag == "backup" else length))
    return tuple(things)


@lru_cache(maxsize=256)
def _symbol(text: str, offset: str) -> _Thing:
    width = Run(text.replace(PADDING, "o")).width + _AFTER_CHORD
    return _Thing("harmony", int(offset), after=width)


@lru_cache(maxsize=1024)
def _note(*children: Element) -> _Thing:
    """Notes that are alike have the same children."""
    texts = {child.tag: child.text for child in children}
    before = _ACCIDENTAL * ("accidental" in texts)
    if "grace" in texts:
        return _Thing("grace", before=before + _GRACE * ("chord" not in texts))
    after = _HEAD + _DOT * ("dot" in texts)
    if "beam" not in texts and texts.get("type") in _SHORT:
        after += _FLAG // 2  # it is only beside the head where the stem is up
    sung = []
    for lyric in (child for child in children if child.tag == "lyric"):
        is_last = lyric.findtext("syllabic", "end") in ("single", "end")
        width = Run(lyric.findtext("text", "")).width + (_AFTER_WORD if is_last else _AFTER_HYPHEN)
        sung.append(((lyric.get("number"), texts.get("voice")), width))
    kind = "chord" if "chord" in texts else "note"
    return _Thing(kind, int(texts.get("duration") or 0), before, after, tuple(sung))


@lru_cache(maxsize=1024)
def _music_widths(parts: tuple[tuple[_Thing, ...], ...], quarter: int) -> tuple[float, float]:
    """Tight and roomy. A book has few different rhythms."""
    moments = defaultdict[int, _Moment](_Moment)
    end = max(_add_things(things, moments) for things in parts)
    return _spaced(moments, end, quarter, TIGHT), _spaced(moments, end, quarter, ROOMY)


def _add_things(things: tuple[_Thing, ...], moments: dict[int, _Moment]) -> int:
    """Gives the time at which the bar ends."""
    time = start = end = 0
    graces = 0.0
    for kind, length, before, after, texts in things:
        if kind in ("note", "chord"):
            if kind == "note":
                start, time = time, time + length
            moment = moments[start]
            moment.before, graces = max(moment.before, graces + before), 0
            moment.after = max(moment.after, after)
            moment.texts.update(texts)
        elif kind == "grace":
            graces += before
        elif kind == "harmony":
            rows = moments[time + length].texts
            rows[kind] = max(rows.get(kind, 0), after)
        else:
            time += length
        end = max(end, time)
    return end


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
