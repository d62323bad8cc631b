"""Tunes as they were left. The transport calls `recall` and `note`, and the server the rest."""

from math import ceil
from typing import Any

from abcplay.notation.book import Tune
from abcplay.page.keeping.keeper import Keeper
from abcplay.performance.practice.set_parts import SetParts
from abcplay.repertoire.as_left import AsLeft, as_left, leave, leave_set, set_as_left
from abcplay.repertoire.due import DueTune
from abcplay.repertoire.known import checksum
from abcplay.repertoire.store import now
from abcplay.score.choir import parts_of
from abcplay.setlist.preparing import score_of
from abcplay.setlist.setlist import Item, TuneSet, tunes_in
from abcplay.setlist.settings import FIT, Settings
from abcplay.transport.commands import Action, ChangeSettings, Command, HoldSet
from abcplay.transport.state import State

_FIELDS = "speed", "tonic", "transpose", "tab", "part"  # of the settings too
_SET = "set"  # the key of the set in hand, whose entries alone have ids
_OPENING = 2  # bars, after any pickup
# The flags that win over each thing that is remembered.
_FLAGS = {
    "tonic": {"transpose"},
    "voice": {"solo", "mute"},
    "part": {"part", "bars"},
    "loop": {"loop", "times", "part", "bars"},
}


class Memory:
    def __init__(self, keeper: Keeper, usual: Settings, typed: frozenset[str]) -> None:
        self.usual = usual  # as the command line and the configuration have them
        self.is_from_memory = False  # a due tune then starts with its first bars, and no staff
        self.is_hidden = False
        self.revealed: Item | None = None
        self.recalled: list[str] = []  # in words, until something is changed
        self._keeper, self._typed = keeper, typed
        self._as_usual = AsLeft(**_fields(usual), loop=() if usual.practice.loop else None)
        self._today: dict[object, AsLeft] = {}  # what has been changed in this run
        self._stored: AsLeft | None = None  # which is not overwritten where it cannot be read
        self._otherwise = AsLeft()  # how the tune would be without that
        self._latest: AsLeft | None = None
        self._voice: str | None = None
        self._item: Item | None = None
        self._key: object = None
        self._in_hand: TuneSet | None = None
        self._set_left = AsLeft()  # without today's flags, until it is changed
        self._is_set_kept = False  # one that the command line names is not, until its tunes change

    def set_from_last_time(self) -> list[Command]:
        tunes, left = self._keeper.read_now(set_as_left) or (TuneSet(()), AsLeft())
        if not tunes.entries:
            return []
        self._set_left = left
        if fields := self._unless_typed(left):
            self._today[_SET] = self._as_usual._replace(**fields)
        return [HoldSet(tunes)]

    def recall(self, item: Item, settings: Settings) -> tuple[Settings, tuple[float, ...] | None]:
        """The tablature and the voice are the player's, so they carry on where a tune has none."""
        self._item, self._key, self._latest = item, _key_of(item), None
        otherwise = self._as_usual._replace(tab=settings.look.tab, voice=self._voice)
        self._stored = left = self._today.get(self._key)
        if not left:
            self._stored = self._keeper.read_now(as_left, item) if isinstance(item, Tune) else None
            left = otherwise._replace(**self._unless_typed(self._stored or AsLeft()))
        self.is_hidden = self.is_from_memory and is_due(item) and item is not self.revealed
        if self.is_hidden:
            left = left._replace(part=None, loop=None)
            settings = settings.changed(bars=_opening(item, settings))
        self._otherwise, self.recalled = otherwise, []
        settings = settings.changed(**_fields(left))
        settings = settings.changed(front=_number_of(left.voice, item, settings))
        return settings, None if left.loop == self._as_usual.loop else left.loop

    def note(self, state: State) -> None:
        before = self._set_left
        self._note_playing(state)
        is_new = self._in_hand is not None and state.in_hand != self._in_hand
        self._in_hand, self._is_set_kept = state.in_hand, self._is_set_kept or is_new
        if is_new and not state.in_hand.entries:
            self.forget_set()
        if is_new or (self._is_set_kept and self._set_left != before):
            self._keeper.write_soon(_SET, leave_set, state.in_hand, self._set_left)

    def _note_playing(self, state: State) -> None:
        """A tune that is only opened keeps what it had, and not today's flags."""
        if not (state.playing and (item := state.chosen)):
            return
        voices, front = state.playing.timeline.voices, state.wanted.mix.front
        voice = voices[front].shown_name if front is not None and voices[front:] else None
        left = AsLeft(**_fields(state.wanted), voice=voice, loop=state.playing.looped_bars)
        if left.loop and not isinstance(item, Tune):  # each tune of a set has bars of those numbers
            left = left._replace(loop=self._as_usual.loop)
        if self._latest is None:
            self.recalled = _in_words(left, self._otherwise)
        if self.is_hidden and self._stored:
            left = left._replace(part=self._stored.part, loop=self._stored.loop)
        is_changed = self._latest not in (None, left)
        if item is not self._item:  # after a save, or a change to the set
            self._item, self._key = item, _key_of(item)
        elif left == self._latest:
            return
        if is_changed:
            self._stored = self._today[self._key] = left
            self.recalled = []
            self._set_left = left if self._key == _SET else self._set_left
        self._latest, self._voice = left, voice if voices[1:] else self._voice
        if isinstance(item, Tune) and self._stored:
            kept = self._stored._replace(tab=self._stored.tab or left.tab)
            self._keeper.write_soon(self._key, leave, item, kept)

    def as_written(self, state: State) -> list[Command]:
        is_looped = state.playing and state.playing.looped_bars not in (None, self._as_usual.loop)
        change = ChangeSettings(_fields(self.usual) | {"front": None})
        return [Action.TOGGLE_LOOP, change] if is_looped else [change]

    def settings_for_set(self, state: State) -> Settings:
        """A tune's own speed and key are not the set's."""
        if state.plays_in_hand:
            return state.settings_for_file
        left = self._today.get(_SET) or self._as_usual._replace(tab=state.wanted.look.tab)
        return state.settings_for_file._replace(passage=self.usual.passage).changed(**_fields(left))

    @property
    def key_of_set(self) -> str:
        """In words, where the set in hand is not as it is written."""
        left = self._today.get(_SET) or self._as_usual
        return ", ".join(_in_words(AsLeft(tonic=left.tonic, transpose=left.transpose), AsLeft()))

    def forget_set(self) -> AsLeft | None:
        """How it was left, for an undo."""
        self._set_left = AsLeft()
        return self._today.pop(_SET, None)

    def put_set_back(self, left: AsLeft | None) -> None:
        self.forget_set()
        if left:
            self._set_left = self._today[_SET] = left

    def _unless_typed(self, stored: AsLeft) -> dict[str, Any]:
        fields = {
            name: value
            for name, value in stored._asdict().items()
            if value != AsLeft._field_defaults[name]
            and self._typed.isdisjoint(_FLAGS.get(name, {name}))
        }
        is_moved = fields.keys() & {"tonic", "transpose"}
        return fields | ({"tonic": stored.tonic, "transpose": stored.transpose} if is_moved else {})


def is_due(item: Item | None) -> bool:
    return isinstance(item, DueTune) and item.due <= str(now().date())


def _key_of(item: Item) -> object:
    if isinstance(item, Tune):
        return checksum(item)
    return _SET if item.entries[0].id else (item.name, *map(checksum, tunes_in([item])))


def _fields(of: Settings | AsLeft) -> dict[str, Any]:
    return {n: of.field(n) if isinstance(of, Settings) else getattr(of, n) for n in _FIELDS}


def _opening(item: Item, settings: Settings) -> tuple[int, int] | None:
    voices = score_of(tunes_in([item])[0], settings).voices
    numbers = [bar.number for voice in voices for bar in voice.bars if bar.length]
    return (min(numbers), min(max(numbers), _OPENING)) if numbers else None


def _number_of(voice: str | None, item: Item, settings: Settings) -> int | None:
    scores = [score_of(tune, settings) for tune in tunes_in([item])] if voice else []
    names = [part.name for score in scores if score.voices for part in parts_of(score)]
    if isinstance(item, TuneSet):
        names = SetParts(scores).names
    return names.index(voice) if voice in names else None


def _in_words(left: AsLeft, otherwise: AsLeft) -> list[str]:
    tonic, loop = (left.tonic or "").translate({35: "♯", 98: "♭"}), left.loop or ()
    bars = " to ".join(map(str, dict.fromkeys(map(ceil, loop))))
    words = {
        "speed": f"at {left.speed:g}%",
        "tonic": "in the key that fits" if left.tonic == FIT else tonic and f"in {tonic}",
        "transpose": left.transpose and f"transposed {left.transpose:+}".replace("-", "\u2212"),
        "tab": left.tab and "with tablature",
        "voice": left.voice and f"{'voice ' * left.voice.isdecimal()}{left.voice} in front",
        "part": left.part and f"part {left.part}",
        "loop": f"bar{'s' * (' ' in bars)} {bars} looped" if loop else left.loop == () and "looped",
    }
    changed = (name for name in words if getattr(left, name) != getattr(otherwise, name))
    return [str(words[name]) for name in changed if words[name]]
