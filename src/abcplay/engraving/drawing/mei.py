"""Mending what Verovio loses or misreads in MusicXML."""

from xml.etree.ElementTree import Element, SubElement, tostring

_ID = "{http://www.w3.org/XML/1998/namespace}id"
_ACCIDENTALS = {
    "flat-flat": "ff", "three-quarters-flat": "3qf", "flat": "f", "quarter-flat": "1qf",
    "natural": "n", "quarter-sharp": "1qs", "sharp": "s", "three-quarters-sharp": "3qs",
    "double-sharp": "x",
}  # fmt: skip


def prepare(musicxml: Element) -> None:
    """Take out what Verovio would draw wrongly."""
    for harmony in musicxml.iter("harmony"):
        for degree in harmony.findall("degree[@print-object='no']"):
            harmony.remove(degree)
    for line in musicxml.iter("barline"):
        if line.find("repeat") is None:  # it has no thick and thin line without dots
            for style in line.findall("bar-style[.='heavy-light']"):
                style.text = "light-light"


def mend(music: Element, musicxml: Element) -> None:
    parts = musicxml.findall("part")
    measures = list(music.iter("measure"))
    _give_staves_own_keys(music, measures, parts)
    _put_breaks_after_bars(music)
    _draw_half_ties(measures, parts)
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


def _draw_half_ties(measures: list[Element], parts: list[Element]) -> None:
    """Into a second ending, a tie comes from a note that is not beside it."""
    for part in parts:
        for measure, own in zip(measures, part, strict=True):
            for note in own.findall("note/notations/tied[@type='stop']/../.."):
                if note.find("tie[@type='stop']") is None:
                    id = note.get("id")
                    for staff in measure.findall("staff"):
                        if any(drawn.get(_ID) == id for drawn in staff.iter("note")):
                            place = {"staff": staff.get("n", "1"), "tstamp": "0"}
                            SubElement(measure, "tie", place, endid=f"#{id}")
