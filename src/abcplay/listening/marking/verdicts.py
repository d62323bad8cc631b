"""Marking a take. The player has the benefit of every doubt."""

from collections.abc import Sequence
from statistics import median
from typing import NamedTuple

from abcplay.listening.marking.marks import Mark, Verdict
from abcplay.listening.marking.pairing import Pairing, pair_notes
from abcplay.listening.notes import IN_TUNE, OUT_OF_TUNE, HeardNote, apart
from abcplay.listening.part import PartNote

# In seconds
_IN_TIME, _MOST_IN_TIME = 0.07, 0.25  # for a steady player, and for a free one
_HESITATION = 0.4
_GRACE = (0.065, 0.12)  # at the fastest tempo and the slowest
_IN_A_ROLL = 0.13
_SLIDE, _PASSING = 0.14, 0.17
_TOGETHER = 0.04
_BLUR = 0.01  # what the tracker adds to a note's length
_TOO_QUICK = 0.085  # for sound to show what was played
_APART = 0.5  # from the part's notes, where a sound has nothing to do with them
_CLEAR, _CLEAR_TAKE = 0.2, 0.24  # saliences: of a note, and of most notes
_RIVAL = 0.7  # of a note's salience, where another pitch may be the one
_IN_A_RUN = 12  # extra notes, beyond which the tune has been left
_FAR = 10  # semitones from the melody, where a note is the accompaniment
_STEP, _OTHER_STRING = 2.5, 3.5  # semitones, at most and at least
_UNDER, _GOES_ON = 0.4, 0.5  # of a note's salience, for a pitch that sounds with it
_HABIT, _HABIT_SHARE = 4, 0.04  # notes on the way, and of the notes played


class Marking(NamedTuple):
    marks: list[Mark]
    tuning: float = 0  # in semitones


def mark_notes(part: Sequence[PartNote], heard: Sequence[HeardNote], is_live: bool) -> Marking:
    """A live part's times are on the clock of the notes heard. Any other take has its own tempo."""
    if not part or not heard:
        return Marking([Mark(note, "missed") for note in part])
    return _Judge(part, pair_notes(part, heard, is_live), is_live).marking()


class _Judge:
    def __init__(self, part: Sequence[PartNote], pairing: Pairing, is_live: bool) -> None:
        self._part, self._is_live = part, is_live
        self._heard, self._is_held, self._pairs, self._timing, self._tuning = pairing
        self._paired = {at: index for index, at in enumerate(self._pairs) if at is not None}
        self._is_exact = self._heard[0].is_exact
        self._is_clear = median(note.clarity for note in self._heard) > _CLEAR_TAKE
        blur = 0 if self._is_exact else _BLUR
        self._grace = min(max(0.4 * median(self._timing.lengths), _GRACE[0]), _GRACE[1]) + blur
        errors = [
            abs(self._heard[at].start - self._timing.due[index])
            for at, index in self._paired.items()
            if not self._is_held[at]
        ]
        self._in_time = min(max(_IN_TIME, 4 * median(errors or [0])), _MOST_IN_TIME)

    def marking(self) -> Marking:
        marks = [[self._mark(index)] for index in range(len(self._part))]
        for at, host in self._extras():
            note = self._heard[at]
            index = self._index_before(note, self._paired[host])
            marks[index].append(Mark(self._part[index], "extra", round(note.pitch)))
        return Marking([mark for each in marks for mark in each], self._tuning)

    def _extras(self) -> list[tuple[int, int]]:
        """Each note too many, and the last before it that was paired."""
        extras, host = [], None
        for at in range(len(self._heard)):
            if at in self._paired:
                host = at
            elif host is not None and self._is_extra(at, host):
                extras.append((at, host))
        if self._is_exact:
            return extras
        extras = [each for each in extras if not self._is_second_string(*each)]
        # One such note is a stumble. A player who has them all through is decorating the tune.
        passing = {at for at, _ in extras if self._is_on_the_way(at)}
        is_habit = len(passing) >= max(_HABIT, _HABIT_SHARE * len(self._paired))
        return [(at, host) for at, host in extras if not (is_habit and at in passing)]

    def _is_second_string(self, at: int, host: int) -> bool:
        """Whether it sounds together with the note, as a drone or a double stop does."""
        note, played = self._heard[at], self._heard[host]
        was_sounding = played.fits[round(note.pitch) % 12] > _UNDER * played.clarity
        goes_on = note.fits[round(played.pitch) % 12] > _GOES_ON * note.clarity
        return abs(note.pitch - played.pitch) > _OTHER_STRING and (was_sounding or goes_on)

    def _is_on_the_way(self, at: int) -> bool:
        """Whether it is quick, runs into the next sound, and is a step from that or the last."""
        before, note, *after = self._heard[at - 1 : at + 2]
        if not after or note.length >= _PASSING or after[0].start - note.end >= _TOGETHER:
            return False
        return any(abs(apart(note.pitch, other.pitch)) < _STEP for other in (before, *after))

    def _mark(self, index: int) -> Mark:
        note, at = self._part[index], self._pairs[index]
        if at is None:
            return Mark(note, "unclear" if self._may_be_unheard(index) else "missed")
        heard = self._heard[at]
        if note.distance(heard.pitch) < OUT_OF_TUNE:
            written = min(note.pitches, key=lambda pitch: abs(apart(heard.pitch, pitch)))
            pitch = round(heard.pitch - apart(heard.pitch, written))
            return Mark(note, self._timeliness(index, at), pitch)
        if self._is_exact:
            return Mark(note, "wrong", round(heard.pitch))
        is_quick = self._timing.lengths[index] < _TOO_QUICK
        if is_quick or self._may_be(heard, note) or heard.clarity < _CLEAR:
            return Mark(note, "unclear")
        if heard.length < min(0.4 * self._timing.lengths[index], _IN_A_ROLL):  # a scrap of sound
            return Mark(note, "unclear" if self._may_be_unheard(index) else "missed")
        return Mark(note, "wrong", round(heard.pitch))

    @staticmethod
    def _may_be(heard: HeardNote, note: PartNote) -> bool:
        return max(heard.fits[pitch % 12] for pitch in note.pitches) > _RIVAL * heard.clarity

    def _may_be_unheard(self, index: int) -> bool:
        """Whether the player was playing there, and the sound could have hidden the note."""
        if self._is_exact or all(at is None for at in self._pairs[max(index - 2, 0) : index + 3]):
            return False
        due, length = self._timing.due[index], self._timing.lengths[index]
        middle = due + min(length / 2, 0.15)
        there = [heard for heard in self._heard if heard.end > middle][:1]
        is_hidden = any(
            self._may_be(heard, self._part[index])
            if heard.start <= middle
            else heard.noise_before > min(length / 2, _TOO_QUICK)
            for heard in there
        )
        return is_hidden or length < _TOO_QUICK or not self._is_clear

    def _timeliness(self, index: int, at: int) -> Verdict:
        heard, (earlier, later, _, lengths) = self._heard, self._timing
        before = self._pairs[index - 1] if index else None
        is_alone = (
            sum(other is not None for other in self._pairs[max(index - 3, 0) : index + 4]) < 2
        )
        if is_alone or self._is_held[at] or self._is_unheard_repeat(index, at):
            return "right"
        first = at  # an ornament may come before the beat, or on it
        while first and first - 1 not in self._paired and self._leads_in(first - 1, index):
            first -= 1
        lateness = heard[first].start - max(earlier[index], later[index])
        earliness = min(earlier[index], later[index]) - heard[at].start
        allowed = max(self._in_time, 0.1 * min(lengths[index], lengths[index - 1]))
        if sum(bool(note.ornaments) for note in self._part[max(index - 3, 0) : index + 4]) > 2:
            allowed += self._grace  # the beat may be the graces' or the notes'
        if lateness > allowed or (before is not None and self._hesitates(index, first, before)):
            return "late"
        return "early" if earliness > allowed else "right"

    def _is_unheard_repeat(self, index: int, at: int) -> bool:
        """Whether this sound may have begun as the same note before."""
        is_same = index > 0 and self._part[index - 1].distance(self._heard[at].pitch) < IN_TUNE
        return is_same and not self._is_exact and self._pairs[index - 1] is None

    def _hesitates(self, index: int, first: int, before: int) -> bool:
        """A stop in a run of notes. After a long one, it is a breath."""
        lengths = self._timing.lengths
        stop = self._heard[first].start - self._heard[before].start - lengths[index - 1]
        is_running = lengths[index - 1] < 1.4 * lengths[index]
        return (
            is_running and not self._is_live and stop > max(_HESITATION, 1.5 * lengths[index - 1])
        )

    def _leads_in(self, at: int, index: int) -> bool:
        note = self._heard[at]
        is_next_to = self._heard[at + 1].start - note.end < _TOGETHER
        is_asked_for = _is_among(note, self._part[index].ornaments) and is_next_to
        return not self._is_held[at] and (is_asked_for or self._is_grace(at))

    def _is_grace(self, at: int) -> bool:
        note, following = self._heard[at], self._heard[at + 1 : at + 2]
        leads_on = bool(following) and following[0].start - note.start <= self._grace
        return note.length <= self._grace * 1.5 and leads_on

    def _is_extra(self, at: int, host: int) -> bool:
        """`host` is the last note before it that was paired."""
        heard, note = self._heard, self._heard[at]
        following = next((n for n in range(at, at + _IN_A_RUN) if n in self._paired), host)
        written = [self._part[self._paired[n]] for n in (host, following)]
        played = [heard[host], heard[following]]
        is_ornament = (
            any(_is_among(note, each.ornaments) for each in written)
            or self._is_grace(at)
            or self._is_in_a_roll(at, host)
        )
        is_accompaniment = all(abs(note.pitch - each.pitch) > _FAR for each in played)
        is_aside = (self._is_live or following == host) and self._is_after_the_notes(note, host)
        if self._is_held[at] or is_ornament or is_accompaniment or is_aside:
            return False
        if self._is_exact:
            return not _is_harmony(note, written, played)
        is_doubtful = note.clarity < _CLEAR or note.length <= self._grace or not self._is_clear
        is_slide = note.length < _SLIDE and written[1].distance(note.pitch) < 1 + IN_TUNE / 2
        is_same = abs(apart(note.pitch, played[0].pitch)) < OUT_OF_TUNE
        return not (is_doubtful or is_slide or is_same)

    def _is_after_the_notes(self, note: HeardNote, host: int) -> bool:
        """Whether it comes well into a rest, or after the tune's end."""
        index = self._paired[host]
        length = self._part[self._index_before(note, index)].end - self._part[index].start
        pace = self._timing.lengths[index] / _gap_after(self._part, index)
        return bool(note.start > self._timing.due[index] + length * pace + _APART)

    def _is_in_a_roll(self, at: int, host: int) -> bool:
        """Whether the player leaves a note for quick neighbours and comes back to it."""
        pitch = self._heard[host].pitch

        def is_home(n: int) -> bool:
            return abs(apart(self._heard[n].pitch, pitch)) < IN_TUNE

        def is_quick(n: int) -> bool:
            return self._heard[n + 1].start - self._heard[n].start <= max(_IN_A_ROLL, self._grace)

        if is_home(at):
            return at - 1 != host and is_quick(at - 1)
        for n in range(at, min(at + 3, len(self._heard) - 1)):
            if not is_quick(n) or n + 1 in self._paired:
                break
            if is_home(n + 1):
                return True
        return False

    def _index_before(self, note: HeardNote, index: int) -> int:
        """Of the written note before an extra one, which may itself have been missed."""
        pairs, due = self._pairs, self._timing.due
        while index + 1 < len(pairs) and pairs[index + 1] is None and due[index + 1] < note.start:
            index += 1
        return index


def _is_harmony(key: HeardNote, written: list[PartNote], played: list[HeardNote]) -> bool:
    """Whether it is in a written chord, or struck with a note and not just bumped beside it."""
    return any(len(n.pitches) > 1 and n.distance(key.pitch) < IN_TUNE for n in written) or any(
        abs(key.start - n.start) < _TOGETHER and abs(key.pitch - n.pitch) > 2 for n in played
    )


def _gap_after(part: Sequence[PartNote], index: int) -> float:
    until = part[index + 1].start if index + 1 < len(part) else part[index].end
    return max(until - part[index].start, 1e-6)


def _is_among(note: HeardNote, pitches: frozenset[int]) -> bool:
    return any(abs(apart(note.pitch, pitch)) < IN_TUNE for pitch in pitches)
