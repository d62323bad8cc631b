"""The programs, bends and controllers in force, each with the messages that bring it about."""

from collections.abc import Iterable

from abcplay.score.midi import controllers as midi
from abcplay.score.midi.controllers import BANK, BANK_FINE, CONTROL, DATA, DATA_FINE, RPN, RPN_FINE

# Those of the registered parameters, coarse and fine: bend range, fine tuning and coarse tuning.
PARAMETERS = ((2, 0), (64, 0), (64, 0))
RESETTABLE = (1, 11, *range(midi.SUSTAIN, 68), *midi.SELECTORS)  # by `RESET_CONTROLLERS`

Run = tuple[bytes, ...]


class Settings:
    """A program means nothing without its bank, nor data entry without its parameter.

    So each setting is a run of messages. Its name is a status byte and, for a controller, the
    number; for a parameter, the messages that select it.
    """

    def __init__(self, runs: dict[bytes, Run] | None = None) -> None:
        self.runs = dict(runs or {})

    def apply(self, message: bytes) -> bytes | None:
        """Return the name of the setting that the message changes, if it is one."""
        status, runs = message[:1], self.runs
        control = bytes([CONTROL | message[0] & 15])
        selector = control + bytes([RPN])
        name, run = message[:2], Run([message])
        if message[0] & 0xF0 == midi.PROGRAM:
            banks = (runs.get(control + bytes([number]), ()) for number in (BANK, BANK_FINE))
            name, run = status, sum(banks, ()) + run
        elif status != control:
            name = status
        elif message[1] in midi.SELECTORS:
            other_half = (half for half in runs.get(selector, ()) if half[1] == message[1] ^ 1)
            name, run = selector, tuple(sorted([message, *other_half], reverse=True))
        elif message[1] in midi.ENTRIES:
            selection = runs.get(selector, ())
            name = control + b"".join(selection) + bytes([DATA])
            run = (selection if message[1] == DATA else runs.get(name, selection)) + run
        elif message[1] == midi.RESET_CONTROLLERS:
            bend = bytes([midi.BEND | message[0] & 15])
            reset = [bend, *(control + bytes([number]) for number in RESETTABLE)]
            for each in _undoing(runs[name] for name in reset if name in runs):
                self.apply(each)
            return None
        elif message[1] in (midi.ALL_SOUND_OFF, midi.ALL_NOTES_OFF):
            return None
        runs.pop(name, None)  # to keep them in the order in which they were set
        runs[name] = run
        return name

    def in_order(self) -> list[tuple[bytes, Run]]:
        """Banks and selectors are last, since the runs of other settings pass through them."""
        last = [bytes([number]) for number in (BANK, BANK_FINE, RPN)]
        return sorted(self.runs.items(), key=lambda setting: setting[0][1:] in last)


def neutral_settings(messages: Iterable[bytes]) -> Settings:
    """What undoes all that these messages set."""
    changed, neutral = Settings(), Settings()
    for message in messages:
        changed.apply(message)
    for message in _undoing(run for _, run in changed.in_order()):
        neutral.apply(message)
    return neutral


def _undoing(runs: Iterable[Run]) -> list[bytes]:
    messages: list[bytes] = []
    for run in runs:
        status, number = run[-1][:2]
        if data := midi.undoing(status & 0xF0, number):
            messages.append(bytes((status, *data)))
        elif status == midi.PROGRAM | midi.DRUMS:  # a tune sets its programs, but not its kit
            messages.append(bytes((status, 0)))
        elif status & 0xF0 != CONTROL or number >= midi.ALL_SOUND_OFF:
            continue
        elif number in midi.SELECTORS:
            messages += (bytes((status, each, midi.NO_PARAMETER)) for each in (RPN, RPN_FINE))
        else:
            for parameter, (coarse, fine) in enumerate(PARAMETERS):
                pairs = (RPN, 0), (RPN_FINE, parameter), (DATA, coarse), (DATA_FINE, fine)
                entry = [bytes((status, *pair)) for pair in pairs]
                messages += entry if list(run[:2]) == entry[:2] else []
    return messages
