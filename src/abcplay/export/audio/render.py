"""Rendering a sequence to an audio file."""

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager

from abcplay.errors import AbcplayError
from abcplay.export.atomic import replacing
from abcplay.export.audio.tags import Tags
from abcplay.export.audio.wav import writing_wav
from abcplay.export.formats import FORMATS, format_of
from abcplay.notation.source.escapes import printable
from abcplay.performance.sequence import Sequence
from abcplay.playback.c_stderr import hiding_c_stderr
from abcplay.playback.sequencer import Sequencer
from abcplay.playback.synth.open_synth import open_synth

_MOST_HOURS = 6  # a WAV file counts its bytes in 32 bits


class TooLong(AbcplayError):
    """This tune does not fit an audio file, though the next may."""


def write_audio(
    sequence: Sequence,
    path: str,
    synth_name: str | None,
    soundfont: str | None,
    progress: Callable[[float], object] = lambda share: None,
) -> None:
    """The audio goes to the file as it is rendered, so a long tune needs no more memory."""
    if sequence.seconds() > _MOST_HOURS * 3600:
        raise TooLong(f"cannot write {path}: an audio file holds at most {_MOST_HOURS} hours")
    tags = Tags(printable(sequence.title), printable(sequence.composer))
    with hiding_c_stderr(), closing(open_synth(synth_name, soundfont, live=False)) as synth:
        from abcplay.playback.synth.renderer import Renderer

        with _writing(path, synth.rate, tags) as write:
            renderer = Renderer(synth, write)
            sequencer = Sequencer(sequence, renderer)
            sequencer.run(lambda: progress(min(renderer.now() / sequencer.length, 1)))


@contextmanager
def _writing(path: str, rate: int, tags: Tags) -> Iterator[Callable[[bytes], object]]:
    format = format_of(path)
    if format is None or not FORMATS[format].is_audio:
        raise AbcplayError(f"cannot write {path}: this is not the name of an audio file")
    if format == "wav":
        with replacing(path) as file, writing_wav(file, rate, tags) as write:
            yield write
        return
    from abcplay.export.audio.compressed import writing_compressed

    with replacing(path) as file, writing_compressed(file, format, rate, tags) as write:
        yield write
