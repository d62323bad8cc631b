"""Mending what Verovio loses or misreads in MusicXML."""

import re
from xml.etree.ElementTree import Element, SubElement, tostring

_ID = "{http://www.w3.org/XML/1998/namespace}id"
_SIGNS = {"#": "\u266f", "b": "\u266d"}
_ACCIDENTALS = {
    "flat-flat": "ff", "three-quarters-flat": "3qf", "flat": "f", "quarter-flat": "1qf",
    "natural": "n", "quarter-sharp": "1qs", "sharp": "s", "three-quarters-sharp": "3qs",
    "double-sharp": "x",
}  # fmt: skip


def prepare(musicxml: Element) -> None:
    """Change what Verovio would draw wrongly."""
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


def mend(music: Element, musicxml: Element) -> None:
    parts = musicxml.findall("part")
    measures = list(music.iter("measure"))
    _give_staves_own_keys(music, measures, parts)
    _put_breaks_after_bars(music)
    _number_lines_after_pickups(music)
    for part in parts:
        _draw_half_ties(measures, part)
    for natural in music.findall(".//keyAccid[@accid='n'][@pname='g']"):  # of the pipes
        natural.set("oct", "5")
    for words in music.findall(".//tempo[@mm]/rend[@fontweight]"):
        words.text = f"{(words.text or '').rstrip()}\u00a0\u00a0"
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
        if len({b"" if key is None else tostring(key).strip() for key in keys}) == 1:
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


def _put_breaks_after_bars(music: Element) -> None:
    """Verovio ignores a line break that comes after the end of a repeat or an ending."""
    parents = {child: parent for parent in music.iter() for child in parent}
    latest = None
    for element in list(music.iter()):
        if element.tag == "measure":
            latest = element
        elif element.tag == "sb" and latest is not None:
            parents[element].remove(element)
            parents[latest].insert(list(parents[latest]).index(latest) + 1, element)


def _number_lines_after_pickups(music: Element) -> None:
    """Verovio numbers the first bar of a line, and a pickup has no number to show."""
    in_order = [element for element in music.iter() if element.tag in ("measure", "sb")]
    for line_break, pickup, bar in zip(in_order, in_order[1:], in_order[2:], strict=False):
        is_pickup = line_break.tag == "sb" and pickup.find("mNum") is not None
        has_room = pickup.find("dir") is None  # words over the pickup would run into the number
        if is_pickup and has_room and bar.tag == "measure" and bar.find("mNum") is None:
            SubElement(bar, "mNum").text = bar.get("n")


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
                path = f".//note[@{_ID}='{note.get('id')}']"
                for staff in (s for s in measure.findall("staff") if s.findall(path)):
                    place = {"staff": staff.get("n", "1"), "tstamp": "0"}
                    SubElement(measure, "tie", place, endid=f"#{note.get('id')}")


def _length(measure: Element) -> int:
    moves = (element for element in measure if element.find("chord") is None)
    return sum(int(e.findtext("duration", 0)) * (-1 if e.tag == "backup" else 1) for e in moves)
