"""A file's text: its title, the names of its tracks, and the words that are sung."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from abcplay.importing.midi.events import LYRIC, TEXT, MidiFile, Track
from abcplay.notation.source.legacy_encodings import decode_undeclared
from abcplay.notation.transcribing.model import Layer, Syllable

_BREAKS = "/\\\r\n"  # of a line or a paragraph, in karaoke files and in lyric events
_NEAR = 0.2  # quarters between a syllable and its note


class Sung(NamedTuple):
    time: float  # in quarters
    text: str
    hyphenated: bool
    starts_line: bool


class Texts:
    def __init__(self, file: MidiFile) -> None:
        self._file = file
        # The texts run together come first, as a syllable is too little to tell an encoding by.
        raw = [*dict.fromkeys(text for track in file.tracks for _, _, text in track.texts)]
        clean = [re.sub(rb"[\r\n]", b"\1", re.sub(rb"[\0\1]", b"", text)) for text in raw]
        decoded = decode_undeclared(b"\0".join([b"".join(clean) * 2, *clean]))[0]
        texts = decoded.replace("\1", "\n").split("\0")[1:]
        self._decoded = defaultdict(str, zip(raw, texts, strict=False))
        self._remarks = [text for track in file.tracks for text in self.of_kind(track, TEXT)]

    def of_kind(self, track: Track, kind: int) -> list[str]:
        texts = (self._decoded[text].strip() for _, own, text in track.texts if own == kind)
        return [*dict.fromkeys(filter(None, texts))]

    def tagged(self, letter: str) -> list[str]:
        """The `@` lines of a karaoke file: T for its title and artist, I for other facts."""
        return [text[2:].strip() for text in self._remarks if text.startswith(f"@{letter}")]

    def sung(self) -> list[tuple[Track, list[Sung]]]:
        """Lyric events, or failing those the text events that karaoke files use."""
        found = [(track, self._syllables(track, LYRIC)) for track in self._file.tracks]
        if not any(words for _, words in found):
            is_karaoke = bool(self.tagged("K") or self.tagged("T"))
            found = [(track, self._syllables(track, TEXT)) for track in self._file.tracks]
            found = [pair for pair in found if _is_a_song(pair[1], is_karaoke)]
        return [pair for pair in found if pair[1]]

    def _syllables(self, track: Track, kind: int) -> list[Sung]:
        events = [(tick, self._decoded[text]) for tick, own, text in track.texts if own == kind]
        if kind == TEXT:  # what stands at the very start is about the file
            events = [
                (t, text) for t, text in events if text[:1] != "@" and (t or text[:1] in "/\\")
            ]
        gaps = " " + _BREAKS
        spaced = sum(text != text.strip(gaps) for _, text in events)
        has_spaces = spaced > len(events) / 5  # between words, so that no hyphens are needed
        words: list[Sung] = []
        is_new_line = has_hyphen = False
        for tick, text in events:
            if words and text[:1] in gaps and not has_hyphen:
                words[-1] = words[-1]._replace(hyphenated=False)
            is_new_line = is_new_line or text.lstrip(" ")[:1] in (*_BREAKS,)
            if bare := text.strip(gaps + "-_"):
                has_hyphen = text.rstrip(gaps).endswith("-")
                goes_on = has_hyphen or (has_spaces and text[-1] not in gaps)
                words.append(Sung(tick / self._file.quarter, bare, goes_on, is_new_line))
                is_new_line = text.rstrip(" ")[-1] in _BREAKS
        return [*words[:-1], *(word._replace(hyphenated=False) for word in words[-1:])]


def _is_a_song(words: list[Sung], is_karaoke: bool) -> bool:
    """Not the remarks that a track may have."""
    times = {word.time for word in words}
    if is_karaoke:
        return len(times) > 1
    return len(times) >= 8 and sum(len(word.text) for word in words) < 6 * len(words)


def nearest(times: Sequence[float], time: float) -> int:
    index = bisect_left(times, time)
    near = range(max(index - 1, 0), min(index + 1, len(times)))
    return min(near, key=lambda at: abs(times[at] - time))


def fit(words: list[Sung], onsets: list[float]) -> tuple[float, float]:
    """The share of the syllables that have a note, and of the notes that have a syllable."""
    notes = [(nearest(onsets, word.time), word.time) for word in words]
    met = [index for index, time in notes if abs(onsets[index] - time) < _NEAR]
    return len(met) / len(words), len({*met}) / len(onsets)


def attach(words: list[Sung], times: list[int], layers: list[Layer]) -> None:
    """Each syllable goes to the note at its time. Several at one note are joined."""
    notes = {note.start: note for layer in reversed(layers) for note in layer}
    starts = sorted(notes)
    for word, time in zip(words, times, strict=True):
        note = notes[starts[nearest(starts, time)]]
        before = note.syllables[0] if note.syllables else Syllable("", True)
        text = before.text + " " * (not before.hyphenated) + word.text
        note.syllables = {0: Syllable(text[:200], word.hyphenated)}


def as_lines(words: list[Sung]) -> list[str]:
    """For words that go with no notes."""
    pieces = ("\n" * word.starts_line + word.text + " " * (not word.hyphenated) for word in words)
    return [line.strip() for line in "".join(pieces).split("\n") if line.strip()]
