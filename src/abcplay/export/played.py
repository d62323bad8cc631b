"""MIDI and audio: a tune or a set as it is played, on every core where there are enough."""

from collections.abc import Callable, Generator
from contextlib import closing
from functools import lru_cache, partial
from typing import TypeAlias

from abcplay.export.midi.packing import midi_bytes
from abcplay.export.output_file import Contents, OutputFile
from abcplay.performance.sequence import Sequence
from abcplay.score.score import Score
from abcplay.setlist.messages import Messages, Report
from abcplay.setlist.preparing import prepare, score_of
from abcplay.setlist.setlist import Item, tunes_in
from abcplay.setlist.settings import Settings
from abcplay.workers.pool import each_result

_Made: TypeAlias = tuple[bytes | None, list[Report]]  # a report for each tune, and then the file's


def midi_files(files: list[OutputFile], settings: Settings, messages: Messages) -> Contents:
    return _reported(each_result(partial(_midi, settings), files), files, messages)


def audio_files(files: list[OutputFile], settings: Settings, messages: Messages) -> Contents:
    """One file shows its own progress. Several are counted as the workers finish them."""
    work = partial(_audio, settings, messages.show if len(files) == 1 else None)
    return _reported(each_result(work, files, fewest=2, batch=1), files, messages)


def _reported(
    results: Generator[_Made, None, None], files: list[OutputFile], messages: Messages
) -> Contents:
    with closing(results):
        for file, (data, reports) in zip(files, results, strict=True):
            for tune, report in zip([*file.tunes, None], reports, strict=False):
                messages.report(tune, report)
            yield data


@lru_cache(1)  # the files of one tune's voices come in a row
def _scores_of(item: Item, settings: Settings) -> list[Score]:
    return [score_of(tune, settings) for tune in tunes_in([item])]


def _perform(settings: Settings, file: OutputFile) -> tuple[Sequence | None, list[Report]]:
    scores = None
    if file.front is not None:
        scores = _scores_of(file.items[0], settings)
        settings = settings.changed(front=file.front, in_parts=file.in_parts)
    sequence, tunes = prepare(file.items[0], settings, scores)
    is_said = sequence and (file.front or file.in_parts)  # with the first voice
    return sequence, [Report() if is_said else tune.report for tune in tunes]


def _midi(settings: Settings, file: OutputFile) -> _Made:
    sequence, reports = _perform(settings, file)
    return midi_bytes(sequence) if sequence else b"", reports


def _audio(settings: Settings, show: Callable[[float], object] | None, file: OutputFile) -> _Made:
    from abcplay.export.audio.render import TooLong, write_audio

    sequence, reports = _perform(settings, file)
    if not sequence:
        return b"", reports
    if file.front is not None:
        sequence.title += f" ({sequence.tracks[file.front].shown_name})"  # as a phone will list it
    _, synth, soundfont = settings.output
    try:
        write_audio(sequence, file.path, synth, soundfont, show or (lambda share: None))
    except TooLong as error:
        return b"", [*reports, Report(refusal=str(error))]
    return None, reports
