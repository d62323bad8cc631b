"""`--doctor`: trying each link from text to sound."""

import io
import os
import platform
import time
from collections.abc import Callable
from contextlib import closing
from functools import partial
from importlib import import_module

import abcplay
from abcplay.cli.reports import with_flags
from abcplay.errors import AbcplayError
from abcplay.notation.source.escapes import printable
from abcplay.playback.c_stderr import hiding_c_stderr
from abcplay.playback.open_output import open_output
from abcplay.playback.output import LONGEST_WAIT, NoSoundDevice, OutputChoice
from abcplay.playback.ports.finding import available_ports, synthesizer_ports
from abcplay.playback.ports.rtmidi_binding import compiled_apis
from abcplay.playback.synth.open_synth import open_synth
from abcplay.playback.synth.synthesizer import BLOCK
from abcplay.repertoire.files import own_folder
from abcplay.repertoire.store import store_path
from abcplay.user_folders import config_path

_SCALE, _PITCHES = "X:1\nT:Scale\nL:1/4\nK:D\nDEFG|\n", [62, 64, 66, 67]
_REINSTALL = "reinstall abcplay"
_NO_DEVICE = (
    "start a sound server (PulseAudio, PipeWire or JACK), or install ALSA's library; in a"
    " container or over SSH, write a file with -o song.wav and play it elsewhere"
)


def examine(choice: OutputChoice, input: str | None) -> bool:
    """True if a tune would be heard. Only one of the ways to sound has to work."""
    system = f"{platform.system()} on {platform.machine()}"
    print(f"abcplay {abcplay.__version__}, Python {platform.python_version()}, {system}")
    print(f"Configuration file: {_place(config_path(), 'XDG_CONFIG_HOME')}")
    print(f"Repertoire: {_place(store_path(), 'XDG_DATA_HOME')}")
    print(f"Saved sets: {_place(own_folder('sets'), 'XDG_DATA_HOME')}")
    with hiding_c_stderr():
        is_sound = _check("ABC to notes", _notation, is_needed=True)
        _check("MIDI files", _midi_file)
        _check("MP3, FLAC, Ogg", _compressed_files)
        _check("sheet music", _sheet_music)
        _check("PDF", _book)
        _check("MIDI library", _midi_library)
        _check("synthesizer port", _synthesizer_port)
        _check("built-in synth", partial(_synthesizer, "builtin", choice.soundfont))
        _check("FluidSynth", partial(_synthesizer, "fluidsynth", choice.soundfont))
        _check("audio library", _audio_library)
    if input:  # a microphone is opened only on request
        from abcplay.cli.listening.doctor import try_input

        is_sound &= _check("input", partial(try_input, input), is_needed=True)
    return _check("sound output", partial(_output, choice), is_needed=True) and is_sound


def _place(path: str | None, variable: str) -> str:
    if not path:
        return f"none, since there is no home folder; {variable} can name a place"
    return printable(path) + ("" if os.path.exists(path) else " (there is none yet)")


def _check(name: str, attempt: Callable[[], str], is_needed: bool = False) -> bool:
    try:
        verdict, detail = "ok", attempt()
    except (AbcplayError, ImportError) as error:
        advice = f"; {_REINSTALL}" if isinstance(error, ImportError) else ""
        verdict, detail = "FAIL" if is_needed else "no", with_flags(f"{error}{advice}")
    detail = f"\n{'':24}".join(map(printable, detail.replace("; ", "\nto mend: ", 1).split("\n")))
    print(f"{verdict:5} {name:17} {detail}", flush=True)
    return verdict == "ok"


def _scale() -> abcplay.Performance:
    return abcplay.perform(abcplay.parse(_SCALE)[0], tempo=60)


def _notation() -> str:
    scale = _scale()
    if scale.diagnostics or round(scale.seconds) != len(_PITCHES):
        raise AbcplayError(f"a scale is misread; {_REINSTALL}")
    return "a scale is read and performed"


def _midi_file() -> str:
    if [message.note for message in _scale().to_midi() if message.type == "note_on"] != _PITCHES:
        raise AbcplayError(f"a scale has the wrong notes; {_REINSTALL}")
    return "mido reads the scale back"


def _compressed_files() -> str:
    from abcplay.export.audio.compressed import writing_compressed
    from abcplay.export.audio.tags import Tags

    for format in ("mp3", "flac", "ogg"):
        try:
            with writing_compressed(io.BytesIO(), format, 44100, Tags("", "")) as write:
                write(bytes(4096))
        except OSError as error:
            raise AbcplayError(error.strerror) from error
    return "all three are written"


def _musicxml() -> bytes:
    from abcplay.engraving.musicxml import musicxml_bytes
    from abcplay.score.score import make_score

    return musicxml_bytes(make_score(abcplay.parse(_SCALE)[0]))


def _sheet_music() -> str:
    from abcplay.engraving.svg import Engraver

    with Engraver() as engraver:
        engraver.svg(_musicxml())
    return "Verovio draws the scale"


def _book() -> str:
    from abcplay.export.output_file import OutputFile
    from abcplay.export.pdf import pdf_files
    from abcplay.notation.book import Book
    from abcplay.notation.source.source_text import Source
    from abcplay.setlist.messages import Messages
    from abcplay.setlist.settings import Settings

    messages, file = Messages(), OutputFile([*Book(Source(_SCALE)).tunes], "")
    if not any([*pdf_files([file], Settings(), messages)]):
        raise AbcplayError(f"{messages.said[-1][1].reason}; {_REINSTALL}")
    return "typst prints the scale"


def _audio_library() -> str:
    try:
        return f"miniaudio {import_module('miniaudio').__version__}"
    except ModuleNotFoundError as error:
        advice = "install it beside abcplay, with a C compiler if this system has no wheel"
        raise AbcplayError(f"{error.name} is not installed; {advice}") from error


def _midi_library() -> str:
    return "RtMidi, with " + " and ".join(api.name for api in compiled_apis())


def _synthesizer_port() -> str:
    with available_ports() as ports:
        if known := synthesizer_ports(ports):
            return str(known[0])
    if ports:
        raise AbcplayError("no port is a known synthesizer; pick one from --list-ports with --port")
    raise AbcplayError("there are no MIDI ports; if you want one, start FluidSynth or TiMidity")


def _synthesizer(name: str, soundfont: str | None) -> str:
    with closing(open_synth(name, soundfont, live=True)) as synth:
        for pitch in (48, 60, 64, 67):
            synth.send(bytes((0x90, pitch, 90)))
        blocks = 16
        start = time.perf_counter()
        peak = max(abs(synth.render(BLOCK)).max() for _ in range(blocks))
        speed = blocks * BLOCK / synth.rate / (time.perf_counter() - start)
    if peak < 0.001:
        raise AbcplayError(f"{synth.name} is silent; use a General MIDI SoundFont")
    if speed < 1:
        raise AbcplayError("it is slower than real time here; use the other one, or -o song.wav")
    return f"{synth.name} renders a chord at {speed:.0f} times real time"


def _output(choice: OutputChoice) -> str:
    """Play a moment of silence, to see that it is taken."""
    try:
        with open_output(choice) as (output, name):
            start = output.now()
            while not output.has_died_away(start):
                output.wait_until(output.now() + LONGEST_WAIT)
    except NoSoundDevice as error:
        if isinstance(error.__cause__, ImportError):  # the line above says how to mend that
            raise
        raise AbcplayError(f"{error}; {_NO_DEVICE}") from error
    return f"tunes will play on {name}"
