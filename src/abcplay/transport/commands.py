"""All that a client can ask of the transport."""

from collections.abc import Callable, Sequence
from enum import Enum, auto
from typing import Any, Literal, NamedTuple, TypeAlias

from abcplay.notation.book import Tune
from abcplay.performance.timeline import Timeline
from abcplay.setlist.setlist import Item, TuneSet

Mode: TypeAlias = Literal["identify", "listen", "wait"]


class Action(Enum):
    TOGGLE_PAUSE = auto()
    RESTART = auto()
    MARK_LOOP_START = auto()
    MARK_LOOP_END = auto()
    TOGGLE_LOOP = auto()
    LOOP_WORST = auto()  # the bars that went worst in the learner's last pass
    TOGGLE_METRONOME = auto()
    TOGGLE_BACKING = auto()
    PLAY_SET = auto()
    RELOAD = auto()  # after a save
    QUIT = auto()


class StepBar(NamedTuple):
    by: int


class StepTune(NamedTuple):
    by: int


class StepSpeed(NamedTuple):
    by: int  # steps of five percent


class StepPitch(NamedTuple):
    by: int  # semitones


class PlayFrom(NamedTuple):
    timeline: Timeline  # if other music is playing by then, nothing happens
    tick: int


class LoopBars(NamedTuple):
    timeline: Timeline
    first: int  # in its `bars`
    last: int


class ChooseTune(NamedTuple):
    number: int  # from 0, in the list or the set


class Load(NamedTuple):
    items: Sequence[Item]  # a tune is not asked for until its turn
    first: int = 0


class Relist(NamedTuple):
    """Another list to go through, while the tune that is open plays on."""

    items: Sequence[Item]
    open: Item | None
    number: int  # of that one in the list, or -1


class ChangeSettings(NamedTuple):
    fields: dict[str, Any]  # as `read_option` gives them


class Listen(NamedTuple):
    mode: Mode | None  # `None` stops listening


class Say(NamedTuple):
    text: str  # a notice for every client


class Suspend(NamedTuple):
    """Let go of the output and the input for as long as a call takes."""

    during: Callable[[], object]


# The mix. Each number counts from 0 in the state's `parts`.


class ToggleVoice(NamedTuple):
    number: int


class ToggleSolo(NamedTuple):
    number: int


class SetLevel(NamedTuple):
    number: int
    percent: float


class SetInstrument(NamedTuple):
    number: int
    program: int | None  # `None` for the tune's own


class ChoosePart(NamedTuple):
    """Bring one voice to the front."""

    number: int | None


# The set. An entry is named by its id, which holds however the set has changed since.


class AddToSet(NamedTuple):
    tune: Tune
    times: int = 1


class RemoveFromSet(NamedTuple):
    id: int


class MoveInSet(NamedTuple):
    id: int
    by: int


class RepeatInSet(NamedTuple):
    id: int
    times: int


class NameSet(NamedTuple):
    name: str


class HoldSet(NamedTuple):
    """In place of the one in hand."""

    tunes: TuneSet


Listing: TypeAlias = Load | Relist
Step: TypeAlias = StepBar | StepTune | StepSpeed | StepPitch
MixChange: TypeAlias = ToggleSolo | SetLevel | SetInstrument | ChoosePart
SetChange: TypeAlias = AddToSet | RemoveFromSet | MoveInSet | RepeatInSet | NameSet | HoldSet
Choice: TypeAlias = (
    PlayFrom | LoopBars | ChooseTune | Listing | ChangeSettings | ToggleVoice | Listen
)
Command: TypeAlias = Action | Step | Choice | MixChange | SetChange | Say | Suspend
