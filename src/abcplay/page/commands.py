"""From the browser's requests, such as `["speed", -1]`, to the transport's commands."""

from http import HTTPStatus

from abcplay.collection.finder import Finder, Listed
from abcplay.errors import AbcplayError
from abcplay.page.controls import changes_for
from abcplay.page.matches import open_match, relist
from abcplay.page.server import Refusal
from abcplay.page.sheets import Sheets
from abcplay.performance.places import places_of
from abcplay.setlist.values import LOUDEST
from abcplay.transport import commands
from abcplay.transport.commands import Action, Command
from abcplay.transport.state import State

_ACTIONS = {
    "pause": Action.TOGGLE_PAUSE,
    "restart": Action.RESTART,
    "loop": Action.TOGGLE_LOOP,
    "loop-start": Action.MARK_LOOP_START,
    "loop-end": Action.MARK_LOOP_END,
    "loop-worst": Action.LOOP_WORST,
    "metronome": Action.TOGGLE_METRONOME,
    "backing": Action.TOGGLE_BACKING,
    "set-play": Action.PLAY_SET,
    "quit": Action.QUIT,
}
_STEPS: dict[str, type[commands.Step]] = {
    "bar": commands.StepBar,
    "tune": commands.StepTune,
    "speed": commands.StepSpeed,
    "pitch": commands.StepPitch,
}


def command_for(request: object, state: State, sheets: Sheets, finder: Finder) -> Command:
    match request:
        case [str(name)] if name in _ACTIONS:
            return _ACTIONS[name]
        case [str(name), int(by)] if name in _STEPS and by in (-1, 1):
            return _STEPS[name](by)
        case ["play", str(key), int(offset)]:
            return _seek(state, sheets, key, offset, None)
        case ["loop", str(key), int(one), int(other)]:
            return _seek(state, sheets, key, one, other)
        case ["option", str(name), value] if changes := changes_for(name, value):
            return commands.ChangeSettings(changes)
        case ["mute", int(number)] if number >= 0:
            return commands.ToggleVoice(number)
        case ["solo", int(number)]:
            return commands.ToggleSolo(number)
        case ["my-part", int() | None as voice]:
            return commands.ChoosePart(voice)
        case ["level", int(number), int(percent)] if 0 <= percent <= LOUDEST:
            return commands.SetLevel(number, percent)
        case ["instrument", int(number), int() | None as program] if 0 <= (program or 0) < 128:
            return commands.SetInstrument(number, program)
        case ["list", [str(), str(), str(), str(), str()] as words]:
            return relist(finder, [*words], state)
        case ["open", row, [] | [str(), str(), str(), str(), str()] as words]:
            return open_match(finder, [*words], finder.tune(_listed(row)))
        case ["set-add", row]:
            return commands.AddToSet(finder.tune(_listed(row)))
        case ["set-name", str(name)]:
            return commands.NameSet(" ".join(name.split()))
        case ["set-move", int(id), -1 | 1 as by]:
            return commands.MoveInSet(id, int(by))
        case ["set-times", int(id), int(times)]:
            return commands.RepeatInSet(id, times)
        case ["listen", "identify" | "listen" | "wait" | None as mode]:
            return commands.Listen(mode)
    raise Refusal(HTTPStatus.BAD_REQUEST, "The page has no such command.")


def _listed(row: object) -> Listed:
    match row:
        case [str(file), int(position), int() | None as number, str(title), int(checksum)]:
            return Listed(file, position, number, title, checksum)
    raise Refusal(HTTPStatus.BAD_REQUEST, "That is no row of the list.")


def _seek(state: State, sheets: Sheets, key: str, one: int, other: int | None) -> Command:
    """To a note, or to a loop of the bars from one note to another."""
    piece, playing = sheets.score(state, key).piece, state.playing
    if playing and piece in playing.timeline.pieces:
        timeline, places = playing.timeline, places_of(playing.timeline)
        now = places.within(piece, playing.tick)
        marked = playing.loop if playing.mark is not None else None
        if other is None and (tick := places.moment_of(one, now, marked)) is not None:
            return commands.PlayFrom(timeline, tick)
        if other is not None and (bars := places.bars_between(one, other, now)):
            return commands.LoopBars(timeline, *bars)
    raise AbcplayError("That is outside what is being played.")
