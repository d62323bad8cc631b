"""Changing in the MusicXML what Verovio would draw wrongly."""

import re
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import islice
from xml.etree.ElementTree import Element, SubElement

from abcplay.engraving.drawing.breaks import Line
from abcplay.engraving.drawing.lettering import PADDING, STACK, UNDERSCORE
from abcplay.engraving.drawing.markup import top_measures
from abcplay.engraving.drawing.text import CHORD, Run, wrapped

_SIGNS = {"#": "\u266f", "b": "\u266d"}
_OVERHANG = 500  # that words may have at the end of a line


def prepare(musicxml: Element, width: int) -> None:
    if any(words.get("font-family") for words in musicxml.iter("words")):
        for measure in musicxml.iter("measure"):
            measure[:] = [each for thing in measure for each in _as_chord_symbols(thing)]
    for part in musicxml.findall("part-list/score-part"):  # Verovio copies these for every line
        part[:] = [each for each in part if not each.tag.endswith("-instrument")]
    for words in musicxml.iter("words"):
        lines = (words.text or "").split("\n")
        runs = (run for line in lines for run in wrapped(Run(line), 0.8 * width))
        words.text = "\n".join(run.text for run in runs)
    for element in (*musicxml.iter("words"), *musicxml.iter("text")):
        if element.text and not element.text.isascii():  # it takes each to be as wide as an o
            others = Run("".join(letter for letter in element.text if not letter.isascii()))
            element.text += PADDING * round(others.width / Run("o").width - len(others.text) + 0.2)
    for syllable in musicxml.iter("text"):
        syllable.text = (syllable.text or "").replace("_", UNDERSCORE)
    for harmony in musicxml.iter("harmony"):
        _spell_out(harmony)
    for time in musicxml.iter("time"):
        if time.find("senza-misura") is not None:  # it would divide by the missing beat
            time.clear()
            time.set("print-object", "no")
            SubElement(time, "beats").text = SubElement(time, "beat-type").text = "4"
    for line in musicxml.iter("barline"):
        for style in line.findall("bar-style") if line.find("repeat") is None else ():
            if line.get("location") == "left":  # the bar before has drawn it
                line.remove(style)
            elif style.text == "heavy-light":  # it has no such line without dots
                style.text = "light-light"
    for ornaments in musicxml.iter("ornaments"):
        if ornaments.findtext("other-ornament") == "roll":  # `signs` draws this one as an arc
            ornaments[:] = [
                each for each in ornaments if each.tag not in ("turn", "other-ornament")
            ]
            SubElement(ornaments, "haydn")


def take_long_rests(musicxml: Element) -> dict[int, int]:
    """One measure is left of each. It gives the number of bars, by the index of that measure."""
    found: dict[int, int] = {}
    has_any = [*musicxml.iter("multiple-rest")] or any(w.get("id") for w in musicxml.iter("words"))
    for part in musicxml.findall("part") if has_any else ():
        kept: list[Element] = []
        measures = iter(part)
        for measure in measures:
            if count := int(measure.findtext("attributes/measure-style/multiple-rest", "0")):
                del measure.findall("attributes")[0][-1]
                for later in islice(measures, count - 1):
                    measure.extend(e for e in later if e.tag in ("direction", "harmony", "barline"))
            elif count := found.get(len(kept)) or _take_number_of_bars(measure):
                for length in measure.iter("duration"):
                    length.text = str(int(length.text or 0) // count)
            if count:
                found[len(kept)] = count
            kept.append(measure)
        part[:] = kept
    return found


def _take_number_of_bars(measure: Element) -> int:
    """The top part has it in words, where one measure is as long as them all."""
    for direction in measure.findall("direction"):
        if words := direction.findtext("direction-type/words[@id]"):
            measure.remove(direction)
            return int(words.split()[0])
    return 0


def take_lower_chords(musicxml: Element) -> deque[list[str]]:
    """Of each stack over the top staff. Verovio would need a second pass to keep them apart."""
    stacks = deque[list[str]]()
    for measure in top_measures(musicxml):
        for first, *lower in _stacks_in(measure) if len(measure.findall("harmony")) > 1 else ():
            top, *steps = (next(each.iter("root-step")) for each in (first, *lower))
            stacks.append([step.attrib["text"] for step in steps])
            top.set(
                "text", top.attrib["text"].ljust(max(map(len, stacks[-1])) - 1, PADDING) + STACK
            )
            measure[:] = [thing for thing in measure if thing not in lower]
    return stacks


def _stacks_in(measure: Element) -> list[list[Element]]:
    found = defaultdict[tuple[int, str | None], list[Element]](list)
    notes = 0
    for thing in measure:
        notes += thing.tag in ("note", "backup")
        if thing.tag == "harmony" and thing.findtext("staff") == "1":
            found[notes, thing.findtext("offset")].append(thing)
    return [stack for stack in found.values() if stack[1:]]


def take_slides(musicxml: Element) -> set[str]:
    """Verovio has no sign for one. It gives the ids of their notes."""
    slides = set()
    for note in musicxml.iter("note") if next(musicxml.iter("scoop"), None) is not None else ():
        for articulations in note.findall("notations/articulations[scoop]"):
            articulations[:] = [each for each in articulations if each.tag != "scoop"]
            slides.add(note.attrib["id"])
    return slides


def take_label(measure: Element) -> str:
    """The name of a part. Verovio would put it under the line's chord symbols."""
    for direction in measure.findall("direction"):
        if label := direction.findtext("direction-type/rehearsal"):
            measure.remove(direction)
            return label
    return ""


def break_into_pages(musicxml: Element, lines: list[Line]) -> None:
    """A page for each line. One that starts with a pickup has the number of its first whole bar."""
    for part in musicxml.findall("part"):
        for measure in part:
            for typed in measure.findall("print"):
                measure.remove(typed)
        for line in lines:
            bars = part[line.bars.start : line.bars.stop]
            bars[0].insert(0, Element("print", {"new-page": "yes"}))
            whole = next((bar for bar in bars if not bar.get("implicit")), bars[0])
            bars[0].attrib = dict(whole.attrib)
            _end_words_on_line([thing for bar in bars for thing in bar], line.width)


def length_of(things: Iterable[Element]) -> int:
    """Of a bar, or of any run of what is in bars."""
    moves = (element for element in things if element.find("chord") is None)
    return sum(int(e.findtext("duration", 0)) * (-1 if e.tag == "backup" else 1) for e in moves)


def _as_chord_symbols(thing: Element) -> Iterator[Element]:
    """Words that look like a chord, such as `(D7)`, stand in line with the chords."""
    text = (
        thing.findtext("direction-type/words[@font-family]") if thing.tag == "direction" else None
    )
    if text is None:
        yield thing
    for line in text.split("\n") if text else ():
        harmony = Element("harmony")
        SubElement(SubElement(harmony, "root"), "root-step", text=line)
        harmony.extend(each for each in thing if each.tag in ("offset", "staff"))
        yield harmony


def _spell_out(harmony: Element) -> None:
    """The whole symbol becomes the text of its root."""
    suffix = "".join(kind.get("text", "") for kind in harmony.iter("kind"))
    suffix = re.sub("[#b](?=[0-9])", lambda sign: _SIGNS[sign[0]], suffix)
    text = _note_name(harmony, "root") + suffix
    if harmony.find("bass") is not None:
        text += "/" + _note_name(harmony, "bass")
    harmony[:] = [each for each in harmony if each.tag in ("offset", "staff")]
    SubElement(SubElement(harmony, "root"), "root-step", text=_padded(text)).text = "C"
    SubElement(harmony, "kind", text="").text = "major"


@lru_cache(maxsize=256)
def _padded(chord: str) -> str:
    """Verovio makes room for it in Times, which is narrower."""
    extra = CHORD._replace(text=chord).width - Run(chord).width
    return chord + PADDING * round(extra / Run("o").width)


def _note_name(harmony: Element, role: str) -> str:
    step = next(harmony.iter(f"{role}-step"))
    alter = sum(int(each.text or 0) for each in harmony.iter(f"{role}-alter"))
    return step.get("text", f"{step.text}{_SIGNS['#'] * alter}{_SIGNS['b'] * -alter}")


def _end_words_on_line(things: list[Element], width: float) -> None:
    """Those too long for the rest of it end at their note, or Verovio would squeeze the line."""
    for place, thing in enumerate(things):
        if thing.tag == "direction" and thing.find("direction-type/metronome") is None:
            after = max(length_of(things[place:]) - int(thing.findtext("offset", "0")), 0)
            room = 0.9 * width * after / max(length_of(things), 1) + _OVERHANG
            for words in thing.iter("words"):
                if max(Run(text).width for text in (words.text or "").split("\n")) > room:
                    words.set("halign", "right")
