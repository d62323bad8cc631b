"""`--doctor --input`: seeing that an input opens, and gives something."""

import time
from contextlib import closing

from abcplay.cli.reports import counted
from abcplay.errors import AbcplayError
from abcplay.listening.inputs.files import Take
from abcplay.listening.inputs.level import SILENCE
from abcplay.listening.inputs.sources import is_file
from abcplay.listening.listener import open_listener
from abcplay.playback.c_stderr import hiding_c_stderr

_FILE_SECONDS = 30
_LOOKS = 20  # a second


def try_input(source: str) -> str:
    with hiding_c_stderr():
        return _file(source) if is_file(source) else _device(source)


def _file(path: str) -> str:
    with closing(Take(path)) as take:
        notes = counted(sum(map(len, take.lines(_FILE_SECONDS))), "note")
        where = "" if take.has_ended else f" in its first {_FILE_SECONDS} seconds"
        return "\n".join([f"{path} has {notes}{where}", *take.notices()])


def _device(source: str) -> str:
    with closing(open_listener(source)) as listener:
        if not listener.is_microphone:
            return f"{listener.name} is open for MIDI"
        loudest = 0.0
        for look in range((SILENCE + 3) * _LOOKS):  # long enough for silence to be noticed
            time.sleep(1 / _LOOKS)
            loudest = max(loudest, listener.level)
            if problem := listener.failure or listener.notice:
                raise AbcplayError(problem)
            if loudest and look >= _LOOKS:
                return f"{listener.name} gives sound, which reached {loudest:.0%} on the meter"
    raise AbcplayError(f"{listener.name} gives no sound; see that it is not muted or turned down")
