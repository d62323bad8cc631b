"""What each key does while a tune plays."""

from abcplay.transport import commands
from abcplay.transport.commands import Action, Command

COMMANDS: dict[str, Command] = {
    "space": Action.TOGGLE_PAUSE,
    "left": commands.StepBar(-1),
    "right": commands.StepBar(1),
    **dict.fromkeys(("r", "home"), Action.RESTART),
    **dict.fromkeys("-_", commands.StepSpeed(-1)),
    **dict.fromkeys("+=", commands.StepSpeed(1)),
    "down": commands.StepPitch(-1),
    "up": commands.StepPitch(1),
    "[": Action.MARK_LOOP_START,
    "]": Action.MARK_LOOP_END,
    "l": Action.TOGGLE_LOOP,
    "w": Action.LOOP_WORST,
    "m": Action.TOGGLE_METRONOME,
    **{str(number + 1): commands.ToggleVoice(number) for number in range(9)},
    "c": Action.TOGGLE_BACKING,
    "n": commands.StepTune(1),
    "p": commands.StepTune(-1),
    "q": Action.QUIT,
}
