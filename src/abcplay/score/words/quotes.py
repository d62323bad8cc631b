"""How a tune's quoted texts are read and transposed: one rule for sound, paper and ABC."""

import re
from collections.abc import Collection, Iterable, Mapping

from abcplay.notation.fields.clefs import Interval
from abcplay.notation.fields.keys import Key
from abcplay.records import NamedTuple
from abcplay.score.words.annotations import Annotation, chord_in, read_annotation, transposed_text
from abcplay.score.words.chord_names import Naming, has_bare_b, has_h, naming_of
from abcplay.score.words.chord_symbols import ChordTypes, read_bass_note, read_chord

_LABELS = {f"{letter}{number}" for letter in "ABCDEFGH" for number in "1234"}
_LABELS |= {f"({letter})" for letter in "abcdefgh"}
_DYNAMIC = r"[\^_]?(?:p{1,4}|f{2,4}|m[pf]|s?fp|sfz?|(?:de)?cresc\.?)"


class Quotes(NamedTuple):
    """The habits of one tune, judged from all its quoted texts."""

    naming: Naming = "letters"
    chord_types: ChordTypes = ()  # of `%%MIDI chordname`
    has_forte: bool = False  # `"f"` is a dynamic, and no bass note
    lone_h: str | None = None  # the one German symbol among letters
    labels: frozenset[str] = frozenset()  # that look like chords

    def read(self, written: str) -> Annotation:
        if self.has_forte and written == "f":
            return Annotation("decoration", written)
        if written in self.labels:
            return Annotation("remark", written)
        found = read_annotation(written, self._naming_of(written))
        is_own = self.chord_types and found.kind != "chord" and written[:1] not in "^_<>@"
        if is_own and read_chord(found.text, self.chord_types):
            return Annotation("chord", found.text)
        return found

    def moved(self, written: str, move: Interval) -> str:
        """The text as it would be typed in the new key."""
        if written in self.labels or (self.has_forte and written == "f"):
            return written
        return transposed_text(written, self._naming_of(written), move, self.chord_types)

    def _naming_of(self, written: str) -> Naming:
        return "german" if written == self.lone_h else self.naming


def judge_quotes(texts: Mapping[str, int], keys: Iterable[Key]) -> Quotes:
    """`texts` has how often each is written."""
    naming, lone_h = naming_of({chord_in(text) for text in texts}), None
    if naming == "german" and (lone_h := _lone_h(texts, keys)):
        naming = "letters"
    return Quotes(
        naming, (), "f" in texts and _is_f_forte(texts, naming), lone_h, _labels(texts, naming)
    )


def _labels(texts: Collection[str], naming: Naming) -> frozenset[str]:
    """`A2` beside `A1` names a section, and `(a)` in a tune with no chords a variant."""
    labels = [text for text in texts if text in _LABELS]
    if not labels:
        return frozenset()
    sections = [text for text in labels if text[0] != "("]
    if not any(text[1] == "1" for text in sections):
        sections = []
    if labels and any(read_annotation(t, naming).kind == "chord" for t in {*texts} - {*sections}):
        return frozenset(sections)
    return frozenset(labels)


def _lone_h(texts: Mapping[str, int], keys: Iterable[Key]) -> str | None:
    """One `H` does not turn the `B` chords into a B flat that no key of the tune has."""
    with_h = [text for text in texts if has_h(chord_in(text))]
    with_b = sum(count for text, count in texts.items() if has_bare_b(chord_in(text)))
    is_lone = len(with_h) == 1 and texts[with_h[0]] <= with_b
    return with_h[0] if is_lone and all(key.signature[6] >= 0 for key in keys) else None


def _is_f_forte(texts: Iterable[str], naming: Naming) -> bool:
    """Any two of these make it so: other dynamics, no chords, and no other small letters."""
    others = [text for text in texts if text != "f"]
    chords = [text for text in others if read_annotation(text, naming).kind == "chord"]
    bass_notes = [text for text in chords if read_bass_note(text) is not None]
    has_dynamics = any(re.fullmatch(_DYNAMIC, text) for text in others)
    return has_dynamics + (chords == bass_notes) + (not bass_notes) >= 2
