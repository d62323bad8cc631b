"""Mending what Verovio loses or misreads in MusicXML, in its own format, MEI."""

from collections import Counter
from collections.abc import Iterable
from itertools import pairwise
from xml.etree.ElementTree import Element, SubElement

from abcplay.engraving.drawing.markup import ID, written
from abcplay.engraving.drawing.preparing import length_of

_TOP_ROW = 9  # of chord symbols
_ACCIDENTALS = {
    "flat-flat": "ff", "three-quarters-flat": "3qf", "flat": "f", "quarter-flat": "1qf",
    "natural": "n", "quarter-sharp": "1qs", "sharp": "s", "three-quarters-sharp": "3qs",
    "double-sharp": "x",
}  # fmt: skip


def needs_mending(musicxml: Element) -> bool:
    """Most tunes do not, and are drawn in two thirds of the time."""
    parts = musicxml.findall("part")
    ties = len([*musicxml.iter("tied")]) - len([*musicxml.iter("tie")])  # drawn, less played
    return (
        ties > 0
        or _may_hide_staves(musicxml)
        or next(musicxml.iter("key-step"), None) is not None
        or any(map(_differ_in_key, [*zip(*parts, strict=True)][1:] if len(parts) > 1 else []))
        or any(_has_words_on_a_chord(bar) or _may_stack_chords(bar) for p in parts for bar in p)
    )


def mend(music: Element, musicxml: Element) -> None:
    parts = musicxml.findall("part")
    measures = list(music.iter("measure"))
    _give_staves_own_keys(music, measures, parts)
    if _may_hide_staves(musicxml):
        next(music.iter("scoreDef")).set("optimize", "true")
    for measure in measures:
        _stack_chord_symbols(measure)
    for part in parts:
        _draw_half_ties(measures, part)
    for natural in music.findall(".//keyAccid[@accid='n'][@pname='g']"):  # of the pipes
        natural.set("oct", "5")
    for chord in music.iter("chord"):  # so that a sung syllable is always inside its note
        for verse in chord.findall("verse"):
            chord.remove(verse)
            chord.findall("note")[0].append(verse)


def _differ_in_key(measures: Iterable[Element]) -> bool:
    keys = (measure.find("attributes/key") for measure in measures)
    return len({"" if key is None else written(key) for key in keys}) > 1


def _may_hide_staves(musicxml: Element) -> bool:
    """One has no rests of its own to show for a line, as a voice that comes in late has not.

    Verovio then hides every staff with no notes on a line, so none may have words or chords.
    """
    parts = musicxml.findall("part")
    if len(parts) == 1:
        return False
    starts = [n for n, measure in enumerate(parts[0]) if measure.find("print") is not None]
    is_wanted = False
    for start, stop in pairwise([*starts, len(parts[0])]):
        staves = [[thing for bar in part[start:stop] for thing in bar] for part in parts]
        silent = [
            s for s in staves if all(n.find("rest") is not None for n in s if n.tag == "note")
        ]
        has_text = any(thing.tag in ("direction", "harmony") for staff in silent for thing in staff)
        if has_text or len(silent) == len(staves):
            return False
        rests = ([thing for thing in staff if thing.tag == "note"] for staff in silent)
        is_wanted |= any(all(n.get("print-object") or not n.get("id") for n in r) for r in rests)
    return is_wanted


def _has_words_on_a_chord(measure: Element) -> bool:
    return bool([*measure.iter("lyric")] and [*measure.iter("chord")])


def _may_stack_chords(measure: Element) -> bool:
    """Two symbols with no note between them, or in two voices."""
    if len(measure.findall("harmony")) < 2:
        return False
    tags = [element.tag for element in measure]
    order = "".join(tag[0] for tag in tags if tag in ("harmony", "note", "backup"))
    return "hh" in order or "b" in order.strip("nb")


def _stack_chord_symbols(measure: Element) -> None:
    """Verovio keeps a row for each number, and draws those with none on top of each other."""
    rows = Counter[tuple[str | None, ...]]()
    for symbol in measure.findall("harm"):
        place = symbol.get("staff"), symbol.get("tstamp")
        rows[place] += 1
        symbol.set("n", str(max(_TOP_ROW + 1 - rows[place], 1)))
    if len(rows) < rows.total():  # it stacks them in their order first, from the staff up
        measure[:] = sorted(measure, key=lambda e: int(e.attrib["n"]) if e.tag == "harm" else 0)


def _give_staves_own_keys(music: Element, measures: list[Element], parts: list[Element]) -> None:
    """Verovio reads a change of key in the top part alone, and makes it for all."""
    parents = {child: parent for parent in music.iter() for child in parent}
    staff_counts = [int(part.findtext("measure/attributes/staves", "1")) for part in parts]
    for measure, *own in list(zip(measures, *parts, strict=True))[1:]:
        keys = [each.find("attributes/key") for each in own]
        if not _differ_in_key(own):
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


def _draw_half_ties(measures: list[Element], part: Element) -> None:
    """One goes out to the repeat sign, and one comes in to a second ending."""
    divisions, unit = int(part.findtext("measure/attributes/divisions", "1")), 4
    for measure, own in zip(measures, part, strict=True):
        unit = int(own.findtext("attributes/time/beat-type", unit))
        for note in own.findall("note/notations/tied[@type='let-ring']/../.."):
            tie = measure.find(f"lv[@startid='#{note.get('id')}']")
            if tie is not None:
                tie.set("tstamp2", f"0m+{length_of(own) * unit / (4 * divisions) + 1:.4f}")
        for note in own.findall("note/notations/tied[@type='stop']/../.."):
            if note.find("tie[@type='stop']") is None:
                path = f".//note[@{ID}='{note.get('id')}']"
                for staff in (s for s in measure.findall("staff") if s.findall(path)):
                    place = {"staff": staff.get("n", "1"), "tstamp": "0"}
                    SubElement(measure, "tie", place, endid=f"#{note.get('id')}")
