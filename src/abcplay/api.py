"""The library. Playback is imported on first use, so that reading tunes stays quick."""

import io
import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from abcplay.errors import AbcplayError
from abcplay.notation.ast import Piece
from abcplay.notation.book import Book
from abcplay.notation.diagnostics import Diagnostic
from abcplay.notation.parser import parse_tune
from abcplay.notation.source.source_text import Source
from abcplay.performance.options import Options
from abcplay.performance.perform import build_sequence
from abcplay.performance.sequence import Sequence
from abcplay.playback.files.atomic import identity, replacing
from abcplay.playback.files.formats import AUDIO_FORMATS, Format, format_of, suffixes
from abcplay.playback.files.midi import midi_bytes
from abcplay.playback.output import OutputChoice
from abcplay.score.score import make_score
from abcplay.score.words.instruments import find_program

if TYPE_CHECKING:
    import mido


def read(path: str | os.PathLike[str]) -> list[Piece]:
    """The tunes of a file, in order. A mistake in a tune is in its `diagnostics`."""
    return [parse_tune(tune) for tune in Book(Source.from_path(os.fspath(path))).tunes]


def parse(text: str, *, name: str = "<string>") -> list[Piece]:
    """The tunes of a string. Diagnostics give `name` as their file."""
    return [parse_tune(tune) for tune in Book(Source(text, name)).tunes]


def perform(
    piece: Piece,
    *,
    plain: bool = False,
    accidentals: str = "pitch",
    tempo: float | None = None,
    speed: float = 100,
    transpose: int = 0,
    instrument: str | int | Mapping[str, str | int] | None = None,
    mute: Iterable[str] = (),
    solo: Iterable[str] = (),
    chords: bool = True,
    swing: float | None = None,
    bars: tuple[int, int | None] | None = None,
    part: str | None = None,
    times: int = 1,
    count_in: bool = False,
    metronome: bool = False,
    echo: int | None = None,
    verse: int | None = None,
    volume: Mapping[str, float] | None = None,
) -> "Performance":
    """Work out how a piece sounds. Each option means what its command-line namesake does."""
    options = Options(
        plain=plain,
        accidentals=accidentals,
        tempo=tempo,
        speed=speed,
        transpose=transpose,
        instruments=_programs(instrument),
        mute=_names(mute),
        solo=_names(solo),
        chords=chords,
        swing=swing,
        bars=bars,
        part=part,
        times=times,
        count_in=count_in,
        metronome=metronome,
        echo=echo,
        verse=verse,
        volumes=tuple((str(voice), percent) for voice, percent in (volume or {}).items()),
    )
    options.validate()
    sequence, diagnostics = build_sequence(make_score(piece, accidentals), options)
    if sequence is None:
        raise AbcplayError(str(diagnostics[0]))
    return Performance(piece, sequence, diagnostics)


class Performance:
    """What `perform` returns. It is not made directly."""

    def __init__(
        self, piece: Piece, sequence: Sequence, diagnostics: tuple[Diagnostic, ...]
    ) -> None:
        self._piece, self._sequence, self._diagnostics = piece, sequence, diagnostics

    @property
    def diagnostics(self) -> tuple[Diagnostic, ...]:
        """The piece's own, and those that show only in playing, such as a bar that is too long."""
        return self._diagnostics

    @property
    def seconds(self) -> float:
        return self._sequence.seconds()

    def to_midi(self) -> "mido.MidiFile":
        import mido

        return mido.MidiFile(file=io.BytesIO(midi_bytes(self._sequence)), charset="utf-8")

    def write(
        self,
        path: str | os.PathLike[str],
        *,
        synth: str | None = None,
        soundfont: str | os.PathLike[str] | None = None,
    ) -> None:
        """Write a `.mid`, `.wav`, `.mp3`, `.flac` or `.ogg` file, whole or not at all."""
        path = os.fspath(path)
        formats: tuple[Format, ...] = ("mid", *AUDIO_FORMATS)
        if format_of(path) not in formats:
            raise AbcplayError(f"cannot write {path}: the name must end in {suffixes(formats)}")
        if identity(path) and identity(path) == identity(self._piece.source.name):
            raise AbcplayError(f"cannot write {path}: the tune was read from it")
        if format_of(path) != "mid":
            from abcplay.playback.files.audio import write_audio

            write_audio(self._sequence, path, synth, _text(soundfont))
        else:
            with replacing(path) as file:
                file.write(midi_bytes(self._sequence))

    def play(
        self,
        *,
        port: str | None = None,
        synth: str | None = None,
        soundfont: str | os.PathLike[str] | None = None,
    ) -> None:
        """Play to the end. An exception, Ctrl-C included, leaves no note sounding."""
        from abcplay.playback.open_output import open_output
        from abcplay.playback.sequencer import Sequencer

        if port is not None and (synth or soundfont):
            raise AbcplayError("choose either a port or an embedded synthesizer, not both")
        with open_output(OutputChoice(port, synth, _text(soundfont))) as (output, _):
            Sequencer(self._sequence, output).run()


def _programs(
    instrument: str | int | Mapping[str, str | int] | None,
) -> tuple[tuple[str | None, int], ...]:
    if isinstance(instrument, Mapping):
        return tuple((str(voice), find_program(name)) for voice, name in instrument.items())
    return () if instrument is None else ((None, find_program(instrument)),)


def _names(voices: Iterable[str]) -> tuple[str, ...]:
    return (voices,) if isinstance(voices, str) else tuple(map(str, voices))


def _text(path: str | os.PathLike[str] | None) -> str | None:
    return None if path is None else os.fspath(path)
