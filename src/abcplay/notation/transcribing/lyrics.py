"""The `w:` lines under a line of music."""

from abcplay.notation.transcribing.model import Layer
from abcplay.notation.transcribing.text import syllable_text


class Verses:
    """One voice's. A held syllable or a word may go on into the next line."""

    def __init__(self) -> None:
        self._fillers: dict[int, str] = {}  # by verse: what a note with no syllable gets

    def lines(self, bars: list[list[Layer]]) -> list[str]:
        notes = (note for layers in bars for layer in layers for note in layer)
        count = 1 + max((max(note.syllables) for note in notes if note.syllables), default=-1)
        if not count:
            self._fillers.clear()
        return [f"w:{self._line(bars, verse)}" for verse in range(count)]

    def _line(self, bars: list[list[Layer]], verse: int) -> str:
        words: list[str] = []
        for first, *overlays in bars:
            own = self._words(first, verse)
            others = [note for layer in overlays for note in layer if note.heads]
            words += own
            if own and others and not any(verse in (note.syllables or ()) for note in others):
                words.append("|")  # programs disagree on whether an overlay's notes count
            elif others:
                self._fillers.pop(verse, None)
                words += self._words(others, verse)
        text = words[0]
        for word in words[1:]:
            is_joined = (text[-1] == "-" and text[-2:] != "\\-" and word != "|") or word == "_"
            text += word if is_joined else f" {word}"
        return text

    def _words(self, notes: Layer, verse: int) -> list[str]:
        words = []
        for note in notes:
            syllable = note.syllables.get(verse) if note.syllables else None
            if not note.heads:
                self._fillers.pop(verse, None)
            elif syllable and (text := syllable_text(syllable.text)):
                words.append(text + "-" * syllable.hyphenated)
                self._fillers[verse] = "-" if syllable.hyphenated else "_" if syllable.held else "*"
            else:
                words.append(self._fillers.get(verse, "*"))
                if syllable:  # one with no text ends a held syllable
                    self._fillers.pop(verse, None)
        return words
