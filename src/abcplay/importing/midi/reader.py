"""From a MIDI file to the music that would be written for it."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable
from itertools import accumulate, pairwise

from abcplay.errors import AbcplayError
from abcplay.importing.midi import marks, staves, words
from abcplay.importing.midi.bars import STEPS, find_bars, size_of, stated_meters
from abcplay.importing.midi.beats import follow_beat, lag_behind_click
from abcplay.importing.midi.events import COPYRIGHT, INSTRUMENT, NAME, Clock, read_events
from abcplay.importing.midi.keys import Pitches, stated_keys
from abcplay.importing.midi.parts import DRUMS, Part, find_parts, is_from_abc2midi
from abcplay.importing.midi.rounding import QUARTER, Rounder, Written, beat_starts
from abcplay.notation import limits
from abcplay.notation.fields.meter import Meter
from abcplay.notation.fields.programs import GENERAL_MIDI
from abcplay.notation.transcribing.model import (
    Bar,
    Group,
    KeySignature,
    Mark,
    Music,
    Program,
    Remark,
    Staff,
    Voice,
)
from abcplay.notation.transcribing.pitches import key_text

MOST_NOTES = 200_000
_MOST_KEYS = 1000  # past these, accidentals do the work
_MOST_FOR_A_KEY = 10_000  # notes that are weighed
_EDIT = "to change it, write the tune out as ABC and edit that"


def read(data: bytes) -> Music:
    return _Reader(data).music()


class _Reader:
    def __init__(self, data: bytes) -> None:
        self._file = file = read_events(data)
        _check(sum(len(track.notes) for track in file.tracks), MOST_NOTES, "notes")
        channels = [{note.channel for note in track.notes} for track in file.tracks]
        _check(sum(map(len, channels)), limits.VOICES // 2, "parts")
        self._parts = find_parts(file)
        if not self._parts:
            raise AbcplayError("this MIDI file has no notes; export it again with its tracks on")
        self._is_abc2midi = is_from_abc2midi(file)
        self._texts = words.Texts(file)
        self._names = self._name_parts()
        self._music = Music(QUARTER)
        self._meters = stated_meters(file)
        keys = stated_keys(file, self._is_abc2midi)
        self._stated_keys = dict(zip(map(id, file.tracks), keys, strict=True))
        self._in_quarters: Callable[[float], float] = float  # from the file's own time
        self._rate: float | None = None  # where the file's tempo is not the player's
        self._lines: list[int] = []  # the start of each bar, and the end
        self._keys: dict[tuple[int, int, KeySignature | None], KeySignature] = {}

    def music(self) -> Music:
        self._find_beat()
        self._find_bars()
        beats = beat_starts(self._music.bars)
        rounders = [Rounder(part, beats) for part in self._parts]
        notes = [[*rounder.notes()] for rounder in rounders]
        parts = [*zip(self._parts, rounders, notes, strict=True)]
        pitched = sorted(note for part, _, own in parts if part.channel != DRUMS for note in own)
        voices = [self._add_voices(part, r.starts, own, pitched) for part, r, own in parts]
        self._add_words(voices, rounders)
        self._add_tempos()
        self._add_credits()
        for name in dict.fromkeys(name for part in self._parts for name in marks.left_out(part)):
            self._remark(
                "not-imported", f"the file's {name} are left out", "its notes are all kept"
            )
        return self._music

    def _remark(self, name: str, message: str, help: str) -> None:
        if (remark := Remark(name, message, help)) not in self._music.remarks:
            self._music.remarks.append(remark)

    def _find_beat(self) -> None:
        by_hand = [part for part in self._parts if part.is_by_hand]
        starts = [stroke.start for part in by_hand for stroke in part.strokes]
        if not starts:
            return
        is_alone = len(starts) > 0.9 * sum(len(part.strokes) for part in self._parts)
        lag = lag_behind_click(starts)
        if lag is None and is_alone:
            self._in_quarters, self._rate = follow_beat(starts, Clock(self._file))
            # A recorder writes 4/4 unless it is told otherwise.
            self._meters = [(0, meter) for _, meter in self._meters[:1] if meter.name != "4/4"]
            by_hand, move = self._parts, self._in_quarters
            how = "with no click, so its beat is a guess and its notes are rounded to it"
        else:
            move, how = (
                (lambda time: max(time - (lag or 0), 0)),
                "so its notes are rounded to a grid",
            )
        for part in by_hand:
            part.messages = [(move(time), message) for time, message in part.messages]
            for stroke in part.strokes:
                stroke.start = move(stroke.start)
                stroke.notes = [(pitch, move(end)) for pitch, end in stroke.notes]
        self._remark("guessed", f"this seems to be played by hand, {how}", _EDIT)

    def _find_bars(self) -> None:
        strokes = [stroke for part in self._parts for stroke in part.strokes]
        slack = 0.2 * any(part.is_by_hand for part in self._parts)
        end = max(max(s.start + 0.13 + slack, e - slack) for s in strokes for _, e in s.notes)
        _check(round(end), limits.QUARTER_NOTES, "quarter notes in length")
        changes = [(0, 4 * STEPS), *((time, size_of(meter)) for time, meter in self._meters)]
        spans = pairwise([*(c for c in changes if c[0] < end * STEPS), (round(end * STEPS), 0)])
        count = sum((stop - start) // size for (start, size), (stop, _) in spans)
        _check(count * len(self._parts), limits.WRITTEN_BARS, "bars over all its parts")
        bars, is_guess = find_bars(self._parts, self._meters, end, self._is_abc2midi)
        self._music.bars = [Bar(length * QUARTER // STEPS, meter) for length, meter in bars]
        self._music.bars[-1].style = "light-heavy"
        self._lines = [*accumulate((bar.length for bar in self._music.bars), initial=0)]
        if bars[0].length < size_of(bars[0].meter):  # a pickup is not counted
            for number, bar in enumerate(self._music.bars):
                bar.label = str(number)
        if is_guess and self._meters:
            self._remark("guessed", "the first notes are taken to be a pickup", _EDIT)
        elif is_guess:
            message = f"the file gives no meter, so it is taken to be {bars[0].meter.name}"
            self._remark("guessed", message, _EDIT)

    def _meter_at(self, time: int) -> Meter:
        return self._music.bars[
            min(bisect_right(self._lines, time), len(self._lines) - 1) - 1
        ].meter

    def _add_voices(
        self, part: Part, starts: list[int], notes: list[Written], pitched: list[Written]
    ) -> Voice:
        """One, or two for a keyboard. Returns the upper."""
        music, name = self._music, self._names[id(part)]
        shared = [*marks.dynamics(part, starts, self._lines, self._is_abc2midi)]
        voices = []
        if part.channel == DRUMS:
            voices.append(
                Voice(name, [staves.drum_layer(notes)], [Mark(0, Staff("perc")), *shared])
            )
        else:
            keys, programs = self._keys_of(part, pitched), marks.programs(part, starts)
            every = [*(Mark(*key) for key in keys), *programs, *marks.pedal(part, starts)]
            every = [mark for mark in every if mark != Mark(0, Program(0))]
            for hand in staves.hands(notes, marks.first_program(part)):
                own = [Mark(0, Staff(staves.clef_for(hand))), *every, *shared * (not voices)]
                voices.append(
                    Voice(name * (not voices), staves.layers(hand, keys), own, label=name)
                )
        for voice in voices:
            voice.volume = marks.opening_value(part, marks.VOLUME, 100)
            voice.pan = marks.opening_value(part, marks.PAN, 64)
        music.voices += voices
        if len(voices) > 1 or self._is_left_hand(part):
            last = len(music.voices) - 1
            if not music.groups or music.groups[-1].last < last - 1:
                music.groups.append(Group(last - 1, last, "brace"))
        return voices[0]

    def _is_left_hand(self, part: Part) -> bool:
        """Notation programs give each staff of a keyboard a track, and both the same channel."""
        same = [other for other in self._parts if other.channel == part.channel != DRUMS]
        pairs = pairwise(self._parts)
        is_second = len(same) == 2 and any(a is same[0] and b is part for a, b in pairs)
        return is_second and marks.first_program(part) in staves.KEYBOARDS

    def _name_parts(self) -> dict[int, str]:
        """By its track, or else by its instrument. Those that are alike get numbers."""
        names = []
        for part in self._parts:
            shares_track = sum(other.track is part.track for other in self._parts) > 1
            own = self._texts.of_kind(part.track, NAME) + self._texts.of_kind(
                part.track, INSTRUMENT
            )
            sound = "drums" if part.channel == DRUMS else GENERAL_MIDI[marks.first_program(part)]
            sound = "piano" if sound == GENERAL_MIDI[0] else sound
            names.append(own[0][:60] if own and not shares_track else sound.capitalize())
        numbered = [
            f"{name} {names[: at + 1].count(name)}" if names.count(name) > 1 else name
            for at, name in enumerate(names)
        ]
        return dict(zip(map(id, self._parts), numbered if names[1:] else [""], strict=True))

    def _keys_of(self, part: Part, pitched: list[Written]) -> staves.Keys:
        stated: dict[int, KeySignature | None] = {0: None}
        first = part.strokes[0].start
        for time, key in self._stated_keys[id(part.track)][:_MOST_KEYS]:
            time = self._in_quarters(time)
            start = round(time * STEPS) * QUARTER // STEPS if time > first or stated[0] else 0
            line = self._lines[words.nearest(self._lines, start)]
            start = line if line and abs(line - start) <= QUARTER else start
            if start < self._lines[-1] and (not start or key != [*stated.values()][-1]):
                stated[start] = key
        keys = []
        for start, end in pairwise([*stated, self._lines[-1] + 1]):
            if (span := (start, end, stated[start])) not in self._keys:
                low, high = (bisect_left(pitched, (time,)) for time in (start, end))
                heard = Pitches(pitched[low:high][-_MOST_FOR_A_KEY:])
                self._keys[span] = self._likeliest_key(heard, stated[start], len(stated) == 1)
            keys.append((start, self._keys[span]))
        return keys

    def _likeliest_key(
        self, heard: Pitches, stated: KeySignature | None, is_only: bool
    ) -> KeySignature:
        best = heard.likeliest()
        if stated:
            own = stated if stated.mode == "minor" else heard.likeliest([stated.fifths])
            # Many programs write C major unless they are told otherwise.
            is_default = stated == KeySignature() and is_only and not self._is_abc2midi
            ratio = 3 if own.mode in ("major", "minor") else 1.3
            if not is_default or heard.outside(own) < max(0.03, ratio * heard.outside(best)):
                return own if is_only else stated
        cause = "the notes do not fit the file's C major" if stated else "the file gives no key"
        self._remark("guessed", f"{cause}, so the key is taken to be {key_text(best)}", _EDIT)
        return best

    def _add_words(self, voices: list[Voice], rounders: list[Rounder]) -> None:
        onsets = [[stroke.start for stroke in part.strokes] for part in self._parts]
        free = [index for index, part in enumerate(self._parts) if part.channel != DRUMS]
        for track, sung in sorted(self._texts.sung(), key=lambda pair: not pair[0].notes):
            sung = [word._replace(time=self._in_quarters(word.time)) for word in sung]
            own = [index for index in free if self._parts[index].track is track]
            fits = {index: words.fit(sung[:2000], onsets[index]) for index in own or free}
            best = max(fits, key=lambda index: 2 * fits[index][0] + fits[index][1], default=None)
            if best is None or fits[best][0] < 0.5 or not voices[best].layers:
                self._music.words += words.as_lines(sung)
                continue
            free.remove(best)
            starts = rounders[best].starts
            times = [starts[words.nearest(onsets[best], word.time)] for word in sung]
            words.attach(sung, times, voices[best].layers)

    def _add_tempos(self) -> None:
        rates, is_evened = [(0, self._rate or 0.0)], False
        if not self._rate:
            rates, is_evened = marks.tempos(self._file, self._lines)
        # A mark waits for a note, so the busiest voice is the most punctual.
        busiest = max(self._music.voices, key=lambda voice: sum(map(len, voice.layers[:1])))
        busiest.marks += [
            Mark(time, marks.metronome(rate, self._meter_at(time))) for time, rate in rates
        ]
        if is_evened:
            help = "each bar is played at its mean tempo"
            self._remark("not-imported", "the file's brief changes of tempo are evened out", help)

    def _add_credits(self) -> None:
        music, texts, first = self._music, self._texts, self._file.tracks[0]
        names = texts.of_kind(first, NAME)[:1]
        is_a_part = len(self._parts) > 1 and sum(part.track is first for part in self._parts) == 1
        titles = texts.tagged("T")
        music.titles = titles[:1] or names * (not is_a_part)
        music.composers, music.comments = titles[1:2], titles[2:20]
        music.comments += [text for text in texts.tagged("I")[:20] if text not in music.titles]
        music.rights = texts.of_kind(first, COPYRIGHT)[:20]


def _check(amount: int, limit: int, what: str) -> None:
    if amount > limit:
        raise AbcplayError(
            f"this MIDI file is past the limit of {limit:,} {what}; export a part of it"
        )
