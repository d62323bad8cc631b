"""Files for the browser to save. Each is made in a process of its own, so that no note is late."""

import re
import threading
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from abcplay.errors import AbcplayError, fault_message
from abcplay.notation.book import Tune
from abcplay.notation.source.escapes import printable
from abcplay.page.server import Download
from abcplay.performance.options import Options
from abcplay.performance.sequence import Sequence
from abcplay.playback.output import OutputChoice
from abcplay.transport.playlist import SetEntry
from abcplay.transport.prepare import score_of, staff_of
from abcplay.transport.versions import Attempt, Request, attempt, without_what_does_not_suit
from abcplay.workers.process import Process

_NICENESS = 10
_LONGEST_NAME = 60  # characters, so that no file system finds it too long
_MOST_WARNINGS = 10


class Order(NamedTuple):
    format: str
    chosen: tuple[SetEntry, ...]
    is_set: bool
    options: Options
    sound: OutputChoice
    paper: str | None


class Downloads:
    """One at a time, so that the player keeps a core."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._process: Process | None = None

    def make(self, order: Order) -> Download:
        with self._lock, Process(partial, _make) as self._process:
            answer = self._process.ask(order)
        if isinstance(answer, str):
            raise AbcplayError(answer)
        data, warnings = answer
        return Download(_file_name(order), data, warnings[:_MOST_WARNINGS])

    def close(self) -> None:
        if self._process:
            self._process.close()


def _file_name(order: Order) -> str:
    """Only words, so that a title cannot steer a file elsewhere."""
    title = re.sub(r"[\W_]*[^\w'][\W_]*", " ", printable(order.chosen[0].tune.title))
    name = title[:_LONGEST_NAME].strip() or "Untitled"
    return f"{name}{' set' * order.is_set}.{order.format}"


def _make(order: Order) -> tuple[bytes, list[str]] | str:
    """The file and its warnings, or why there is none."""
    warnings: list[str] = []
    try:
        return FORMATS[order.format](order, warnings), warnings
    except AbcplayError as error:
        return str(error)
    except Exception as error:
        return fault_message(error)


def _left_out(tune: Tune, reason: str = "it cannot be played") -> str:
    return f"{tune.title[:_LONGEST_NAME] or 'An untitled tune'} is left out: {reason}"


def _performed(order: Order, warnings: list[str]) -> tuple[Attempt, Sequence]:
    """The options are those of what is playing, which may be another tune than this."""
    tried = attempt(Request(order.chosen, order.is_set, order.options, is_strict=False, mode=None))
    tried = without_what_does_not_suit(tried) or tried
    if not tried.version:
        raise AbcplayError(tried.reason)
    pairs = zip(order.chosen, tried.prepared, strict=True)
    warnings += [_left_out(entry.tune) for entry, prepared in pairs if not prepared.sequence]
    return tried, tried.version.sequence


def _midi(order: Order, warnings: list[str]) -> bytes:
    from abcplay.playback.files.midi import midi_bytes

    return midi_bytes(_performed(order, warnings)[1])


def _mp3(order: Order, warnings: list[str]) -> bytes:
    from tempfile import TemporaryDirectory

    from abcplay.playback.files.audio import write_audio

    sequence = _performed(order, warnings)[1]
    with TemporaryDirectory(prefix="abcplay-") as folder:
        path = Path(folder, "download.mp3")
        write_audio(sequence, str(path), order.sound.synth, order.sound.soundfont)
        return path.read_bytes()


def _pdf(order: Order, warnings: list[str]) -> bytes:
    from abcplay.engraving.book.pdf import make_book

    tunes = [tune for tune, _ in order.chosen]
    scores = [score_of(tune, order.options) for tune in tunes]
    staves = [staff_of(score, order.options) if score.voices else (b"", "") for score in scores]
    book = make_book((musicxml for musicxml, _ in staves), paper=order.paper, is_set=order.is_set)
    for place, (tune, (musicxml, _)) in enumerate(zip(tunes, staves, strict=True)):
        if reason := book.failures.get(place, "" if musicxml else "it has no music"):
            warnings.append(_left_out(tune, reason))
    if not book.pdf:
        raise AbcplayError(warnings[0])
    warnings += book.warnings
    return book.pdf


def _abc(order: Order, warnings: list[str]) -> bytes:
    from abcplay.notation.writing.tunebook import tunebook_bytes
    from abcplay.score.rewriting.abc import tune_as_abc

    options, written = order.options, []
    changes = options.accidentals, options.transpose, options.tonic, options.auto_chords
    for tune, _ in order.chosen:
        try:
            written.append((tune, tune_as_abc(tune, *changes)))
        except AbcplayError as error:
            warnings.append(_left_out(tune, str(error)))
    if not written:
        raise AbcplayError(warnings[0])
    return tunebook_bytes(written)


def _page(order: Order, warnings: list[str]) -> bytes:
    from abcplay.page.standalone.document import standalone_page

    tried = _performed(order, warnings)[0]
    times = [entry.times for entry in order.chosen]
    page = standalone_page(
        [*tried.scores], tried.request.options, order.is_set, order.sound, times=times
    )
    warnings += page.warnings
    return page.html


FORMATS: dict[str, Callable[[Order, list[str]], bytes]] = {
    "pdf": _pdf,
    "abc": _abc,
    "mp3": _mp3,
    "mid": _midi,
    "html": _page,
}
