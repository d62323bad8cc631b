"""Rendering a sequence to a WAV file."""

import wave
from collections.abc import Callable
from contextlib import closing

from abcplay.errors import AbcplayError
from abcplay.performance.sequence import Sequence
from abcplay.playback.c_stderr import hiding_c_stderr
from abcplay.playback.files.atomic import replacing
from abcplay.playback.sequencer import Sequencer
from abcplay.playback.synth.open_synth import open_synth

_MOST_HOURS = 6  # the format counts its bytes in 32 bits


class TooLong(AbcplayError):
    """This tune does not fit a WAV file, though the next may."""


def write_wav(
    sequence: Sequence,
    path: str,
    synth_name: str | None,
    soundfont: str | None,
    progress: Callable[[float], object] = lambda share: None,
) -> None:
    """The audio goes to the file as it is rendered, so a long tune needs no more memory."""
    if sequence.seconds() > _MOST_HOURS * 3600:
        raise TooLong(f"cannot write {path}: a WAV file holds at most {_MOST_HOURS} hours")
    with hiding_c_stderr(), closing(open_synth(synth_name, soundfont, live=False)) as synth:
        from abcplay.playback.synth.renderer import Renderer

        with replacing(path) as file, wave.open(file, "wb") as audio:
            audio.setparams((2, 2, synth.rate, 0, "NONE", ""))
            renderer = Renderer(synth, audio.writeframesraw)
            sequencer = Sequencer(sequence, renderer)
            sequencer.run(lambda: progress(min(renderer.now() / sequencer.length, 1)))
