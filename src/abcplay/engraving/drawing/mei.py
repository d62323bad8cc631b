"""Mending what Verovio loses or misreads in MusicXML."""

import re
from collections import Counter
from collections.abc import Iterable
from xml.etree.ElementTree import Element, SubElement

from abcplay.engraving.drawing.breaks import Line
from abcplay.engraving.drawing.lettering import PADDING
from abcplay.engraving.drawing.markup import ID, written
from abcplay.engraving.drawing.text import Run, wrapped

_TOP_ROW = 9
_OVERHANG = 500  # that words may have at the end of a line
_SIGNS = {"#": "\u266f", "b": "\u266d"}
_ACCIDENTALS = {
    "flat-flat": "ff", "three-quarters-flat": "3qf", "flat": "f", "quarter-flat": "1qf",
    "natural": "n", "quarter-sharp": "1qs", "sharp": "s", "three-quarters-sharp": "3qs",
    "double-sharp": "x",
}  # fmt: skip


def prepare(musicxml: Element, width: int) -> None:
    """Change what Verovio would draw wrongly."""
    for words in musicxml.iter("words"):
        lines = (words.text or "").split("\n")
        runs = (run for line in lines for run in wrapped(Run(line), 0.8 * width))
        words.text = "\n".join(run.text for run in runs)
    for element in (*musicxml.iter("words"), *musicxml.iter("text")):
        if element.text and not element.text.isascii():  # it takes each to be as wide as an o
            others = Run("".join(letter for letter in element.text if not letter.isascii()))
            element.text += PADDING * round(others.width / Run("o").width - len(others.text) + 0.2)
    for harmony in musicxml.iter("harmony"):
        for degree in harmony.findall("degree[@print-object='no']"):
            harmony.remove(degree)
        for kind in harmony.findall("kind[@text]"):
            kind.set("text", re.sub("[#b](?=[0-9])", lambda m: _SIGNS[m[0]], kind.attrib["text"]))
    for time in musicxml.findall(".//time[senza-misura]"):  # it would divide by the missing beat
        time.clear()
        time.set("print-object", "no")
        SubElement(time, "beats").text = SubElement(time, "beat-type").text = "4"
    for line in musicxml.iter("barline"):
        if line.find("repeat") is None:  # it has no thick and thin line without dots
            for style in line.findall("bar-style[.='heavy-light']"):
                style.text = "light-light"


def end_words_on_their_line(musicxml: Element, lines: list[Line]) -> None:
    """Those too long for the rest of it end at their note, or Verovio would squeeze the line."""
    for part in musicxml.findall("part"):
        for line in lines:
            things = [thing for bar in part[line.bars.start : line.bars.stop] for thing in bar]
            for place, thing in enumerate(things):
                if thing.tag != "direction" or thing.find("direction-type/metronome") is not None:
                    continue
                room = 0.9 * line.width * _share_after(thing, things, place) + _OVERHANG
                for words in thing.iter("words"):
                    if max(Run(text).width for text in (words.text or "").split("\n")) > room:
                        words.set("halign", "right")


def _share_after(direction: Element, things: list[Element], place: int) -> float:
    """Of the time that a line takes."""
    return max(_length(things[place:]) - int(direction.findtext("offset", "0")), 0) / max(
        _length(things), 1
    )


def take_labels(musicxml: Element, starts: list[int]) -> dict[int, list[str]]:
    """Take out the name of a part that starts with a line, for each of these bars."""
    measures = musicxml.findall("part[1]/measure")
    labels = {}
    for start in starts:
        found = measures[start].findall("direction/direction-type/rehearsal/../..")[:1]
        labels[start] = [each.findtext("direction-type/rehearsal", "") for each in found]
        for direction in found:
            measures[start].remove(direction)
    return labels


def mend(music: Element, musicxml: Element, starts: list[int]) -> None:
    """`starts` are the bars that start a line."""
    parts = musicxml.findall("part")
    measures = list(music.iter("measure"))
    _give_staves_own_keys(music, measures, parts)
    _break_lines(music, measures, starts)
    _number_lines_after_pickups(measures, starts)
    _mark_rolls_and_slides(music, musicxml)
    is_suggested = musicxml.find("part/measure/harmony[@font-style='italic']") is not None
    for measure in measures:
        _stack_chord_symbols(measure, is_suggested)
    for part in parts:
        _draw_half_ties(measures, part)
    for natural in music.findall(".//keyAccid[@accid='n'][@pname='g']"):  # of the pipes
        natural.set("oct", "5")
    for words in music.findall(".//tempo[@mm]/rend[@fontweight]"):
        words.text = f"{(words.text or '').rstrip()}  "
    for chord in music.iter("chord"):  # so that a sung syllable is always inside its note
        for verse in chord.findall("verse"):
            chord.remove(verse)
            chord.findall("note")[0].append(verse)


def _give_staves_own_keys(music: Element, measures: list[Element], parts: list[Element]) -> None:
    """Verovio reads a change of key in the top part alone, and makes it for all."""
    parents = {child: parent for parent in music.iter() for child in parent}
    staff_counts = [int(part.findtext("measure/attributes/staves", "1")) for part in parts]
    for measure, *own in list(zip(measures, *parts, strict=True))[1:]:
        keys = [each.find("attributes/key") for each in own]
        if len({"" if key is None else written(key).strip() for key in keys}) == 1:
            continue
        earlier = measures[measures.index(measure) - 1]
        definition = _definition_between(music, earlier, measure)
        if definition is None:
            parent = parents[measure]
            parent.insert(list(parent).index(measure), definition := Element("scoreDef"))
        for signature in definition.findall("keySig"):
            definition.remove(signature)
        group = SubElement(definition, "staffGrp")
        by_staff = (
            key for key, count in zip(keys, staff_counts, strict=True) for _ in range(count)
        )
        for number, key in enumerate(by_staff, 1):
            if key is not None:
                SubElement(group, "staffDef", n=str(number)).append(_signature(key))


def _definition_between(music: Element, first: Element, second: Element) -> Element | None:
    in_order = [element for element in music.iter() if element.tag in ("measure", "scoreDef")]
    before = in_order[in_order.index(second) - 1]
    return None if before is first else before


def _signature(key: Element) -> Element:
    signature = Element("keySig", visible=str(key.get("print-object") != "no").lower())
    if text := key.findtext("fifths"):
        signature.set("sig", f"{abs(int(text))}{'f' if text[0] == '-' else 's' * (text != '0')}")
    for step, sign in zip(key.findall("key-step"), key.findall("key-accidental"), strict=True):
        name, accidental = (step.text or "").lower(), _ACCIDENTALS[sign.text or ""]
        SubElement(signature, "keyAccid", pname=name, accid=accidental)
    return signature


def _break_lines(music: Element, measures: list[Element], starts: list[int]) -> None:
    """Each break goes straight after a bar. Verovio ignores one after the end of an ending."""
    last_bars = {measures[start - 1] for start in starts if start}
    for parent in (*music.iter("section"), *music.iter("ending")):
        children = []
        for child in parent:
            if child.tag not in ("sb", "pb", "expansion"):
                children += [child, Element("pb")] if child in last_bars else [child]
        parent[:] = children
    next(music.iter("section")).insert(0, Element("pb"))


def _number_lines_after_pickups(measures: list[Element], starts: list[int]) -> None:
    """Verovio numbers the first bar of a line, and a pickup has no number to show."""
    for pickup, bar in (measures[n : n + 2] for n in starts if 0 < n < len(measures) - 1):
        has_room = pickup.find("dir") is None  # words over the pickup would run into the number
        if pickup.find("mNum") is not None and has_room and bar.find("mNum") is None:
            SubElement(bar, "mNum").text = bar.get("n")


def _mark_rolls_and_slides(music: Element, musicxml: Element) -> None:
    """Verovio has no sign for either. A type becomes a class in the SVG, where ours is drawn."""
    rolls = {
        f"#{note.get('id')}"
        for note in musicxml.iter("note")
        if note.find("notations") is not None
        and note.findtext("notations/ornaments/other-ornament") == "roll"
    }
    for turn in music.iter("turn"):
        if turn.get("startid") in rolls:
            turn.set("type", "roll")
    for parent in (*music.iter("note"), *music.iter("chord")):
        for slide in (each for each in parent.findall("artic") if each.get("artic") == "scoop"):
            parent.remove(slide)
            next(parent.iter("note")).set("type", "slide")


def _stack_chord_symbols(measure: Element, is_suggested: bool) -> None:
    """Verovio keeps a row for each number, and draws those with none on top of each other."""
    rows = Counter[tuple[str | None, ...]]()
    for symbol in measure.findall("harm"):
        place = symbol.get("staff"), symbol.get("tstamp")
        rows[place] += 1
        symbol.set("n", str(max(_TOP_ROW + 1 - rows[place], 1)))
        if is_suggested:
            symbol.set("type", "suggested")
    if len(rows) < rows.total():  # it stacks them in their order first, from the staff up
        measure[:] = sorted(measure, key=lambda e: int(e.attrib["n"]) if e.tag == "harm" else 0)


def _draw_half_ties(measures: list[Element], part: Element) -> None:
    """One goes out to the repeat sign, and one comes in to a second ending."""
    divisions, unit = int(part.findtext("measure/attributes/divisions", "1")), 4
    for measure, own in zip(measures, part, strict=True):
        unit = int(own.findtext("attributes/time/beat-type", unit))
        for note in own.findall("note/notations/tied[@type='let-ring']/../.."):
            tie = measure.find(f"lv[@startid='#{note.get('id')}']")
            if tie is not None:
                tie.set("tstamp2", f"0m+{_length(own) * unit / (4 * divisions) + 1:.4f}")
        for note in own.findall("note/notations/tied[@type='stop']/../.."):
            if note.find("tie[@type='stop']") is None:
                path = f".//note[@{ID}='{note.get('id')}']"
                for staff in (s for s in measure.findall("staff") if s.findall(path)):
                    place = {"staff": staff.get("n", "1"), "tstamp": "0"}
                    SubElement(measure, "tie", place, endid=f"#{note.get('id')}")


def _length(measure: Iterable[Element]) -> int:
    moves = (element for element in measure if element.find("chord") is None)
    return sum(int(e.findtext("duration", 0)) * (-1 if e.tag == "backup" else 1) for e in moves)
