"""All that a client can ask of the transport."""

from collections.abc import Callable, Sequence
from enum import Enum, auto
from typing import Any, NamedTuple, TypeAlias

from abcplay.notation.book import Tune
from abcplay.transport.timeline import Timeline


class Action(Enum):
    TOGGLE_PAUSE = auto()
    RESTART = auto()
    MARK_LOOP_START = auto()
    MARK_LOOP_END = auto()
    TOGGLE_LOOP = auto()
    TOGGLE_METRONOME = auto()
    TOGGLE_BACKING = auto()
    QUIT = auto()


class StepBar(NamedTuple):
    by: int


class StepTune(NamedTuple):
    by: int


class StepSpeed(NamedTuple):
    by: int  # steps of five percent


class StepPitch(NamedTuple):
    by: int  # semitones


class ToggleVoice(NamedTuple):
    number: int  # from 0


class PlayFrom(NamedTuple):
    timeline: Timeline  # if another is playing by then, nothing happens
    tick: int


class LoopBars(NamedTuple):
    timeline: Timeline
    first: int  # in its `bars`
    last: int


class ChooseTune(NamedTuple):
    number: int  # from 0, in the list or the set


class Load(NamedTuple):
    tunes: Sequence[Tune]
    first: int = 0


class Reload(NamedTuple):
    """Stop, and then ask what to load."""

    read: Callable[[], Load]


class SetOptions(NamedTuple):
    changes: dict[str, Any]  # fields of `Options`


class Suspend(NamedTuple):
    """Let go of the output for as long as a call takes."""

    during: Callable[[], object]


Step: TypeAlias = StepBar | StepTune | StepSpeed | StepPitch
Choice: TypeAlias = ToggleVoice | PlayFrom | LoopBars | ChooseTune | SetOptions
Command: TypeAlias = Action | Step | Choice | Load | Reload | Suspend
