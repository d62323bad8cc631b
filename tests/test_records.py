"""The quick records must behave as those of the standard library do."""

import copy
import dataclasses
import pickle
import typing

import pytest

from abcplay import records


class Quick(records.NamedTuple):
    pitch: int
    length: "float"
    tied: bool = False
    marks: tuple[str, ...] = ()

    @property
    def octave(self):
        return self.pitch // 12


class Usual(typing.NamedTuple):
    pitch: int
    length: "float"
    tied: bool = False
    marks: tuple[str, ...] = ()


@records.frozen_dataclass
class Node:
    pitch: int
    length: "float"
    tied: bool = False
    marks: tuple[str, ...] = ()

    def _asdict(self):
        return dataclasses.asdict(self)


def outcome(kind, values, named):
    try:
        return kind(*values, **named)._asdict()
    except TypeError:
        return "refused"


@pytest.mark.parametrize("kind", [Quick, Node])
def test_every_way_to_call_it_gives_what_the_usual_one_gives(kind):
    names = [*Usual._fields, "other"]
    outcomes = []
    for count in range(6):
        for chosen in range(32):
            named = {name: name for bit, name in enumerate(names) if chosen >> bit & 1}
            outcomes.append(outcome(kind, range(count), named))
            assert outcomes[-1] == outcome(Usual, range(count), named), (count, named)
    assert len(outcomes) - outcomes.count("refused") == 15


def test_it_is_an_immutable_tuple_with_its_own_methods():
    note = Quick(60, 0.5)
    assert (note, note.length, note.octave) == ((60, 0.5, False, ()), 0.5, 5)
    assert repr(note) == repr(Usual(60, 0.5)).replace("Usual", "Quick")
    assert Quick.__match_args__ == Quick._fields == Usual._fields
    assert note._replace(tied=True) == Quick._make([60, 0.5, True, ()])
    with pytest.raises(TypeError, match="Quick has no colour"):
        note._replace(colour="red")
    for name in ("pitch", "colour"):
        with pytest.raises(AttributeError):
            setattr(note, name, 1)


def test_a_frozen_dataclass_is_changed_only_in_a_copy():
    note = Node(60, 0.5)
    with pytest.raises(dataclasses.FrozenInstanceError):
        note.pitch = 61
    with pytest.raises(dataclasses.FrozenInstanceError):
        del note.pitch
    assert dataclasses.astuple(dataclasses.replace(note, pitch=61)) == (61, 0.5, False, ())
    assert note != Node(60, 0.5)  # two equal notes are still two


@pytest.mark.parametrize("kind", [Quick, Node])
def test_it_can_be_copied_and_sent_to_a_worker(kind):
    note = kind(60, 0.5, marks=("roll",))
    for twin in (copy.deepcopy(note), pickle.loads(pickle.dumps(note))):
        assert (type(twin), twin._asdict()) == (kind, note._asdict())
