"""From the browser's requests, such as `["speed", -1]`, to the transport's commands."""

from abcplay.errors import AbcplayError
from abcplay.page.places import places_of
from abcplay.transport import commands
from abcplay.transport.commands import Action, Command
from abcplay.transport.state import Playing

_ACTIONS = {
    "pause": Action.TOGGLE_PAUSE,
    "restart": Action.RESTART,
    "loop": Action.TOGGLE_LOOP,
    "loop-start": Action.MARK_LOOP_START,
    "loop-end": Action.MARK_LOOP_END,
    "metronome": Action.TOGGLE_METRONOME,
    "backing": Action.TOGGLE_BACKING,
    "quit": Action.QUIT,
}
_STEPS: dict[str, type[commands.Step]] = {
    "bar": commands.StepBar,
    "tune": commands.StepTune,
    "speed": commands.StepSpeed,
    "pitch": commands.StepPitch,
}


def command_for(request: object, playing: Playing | None) -> Command | None:
    """`None` for a request that the page never makes."""
    match request:
        case [str(name)] if name in _ACTIONS:
            return _ACTIONS[name]
        case [str(name), int(by)] if name in _STEPS and by in (-1, 1):
            return _STEPS[name](by)
        case ["mute", int(number)] if number >= 0:
            return commands.ToggleVoice(number)
        case ["choose", int(number)] if number >= 0:
            return commands.ChooseTune(number)
        case ["play", int(offset)] if playing and offset >= 0:
            tick = places_of(playing.timeline).moment_of(offset, playing.tick, playing.loop)
            if tick is not None:
                return commands.PlayFrom(playing.timeline, tick)
        case ["loop", int(one), int(other)] if playing:
            if bars := places_of(playing.timeline).bars_between(one, other, playing.tick):
                return commands.LoopBars(playing.timeline, *bars)
        case _:
            return None
    raise AbcplayError("That is outside what is being played.")
