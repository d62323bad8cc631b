"""What `--input` names: a file, the microphone, a MIDI port or another audio device."""

import os
import re
from typing import TYPE_CHECKING

from abcplay.errors import AbcplayError
from abcplay.notation.source.escapes import squeeze

if TYPE_CHECKING:
    from abcplay.listening.inputs.keyboard import Keyboard
    from abcplay.listening.inputs.microphone import Device, Microphone
    from abcplay.playback.ports.finding import Port

MICROPHONE = "mic"
_SOUND_ENDINGS = (
    *(".wav", ".mp3", ".flac", ".ogg", ".oga", ".opus", ".aif", ".aiff", ".caf"),
    *(".m4a", ".mp4", ".aac", ".mov", ".3gp", ".webm", ".amr", ".wma"),
)
_SOUND_START = re.compile(
    rb"(RIFF|RF64)....WAVE|FORM....AIF|....ftyp|ID3[\2-\4]|fLaC[\0\x80]|OggS\0|caff\0|#!AMR"
    rb"|\x1a\x45\xdf\xa3|\xff[\xe2\xe3\xf1-\xf3\xf9-\xfb]",  # WebM, and a frame of MP3 or AAC
    re.DOTALL,
)


def is_recording(path: str) -> bool:
    """Whether a file is sound, by its name or else by how it starts. A MIDI file is not."""
    if os.path.isdir(path):
        return False
    if path.lower().endswith(_SOUND_ENDINGS):
        return True
    if not os.path.isfile(path):  # reading a pipe would take away its start
        return False
    try:
        with open(path, "rb") as file:
            return bool(_SOUND_START.match(file.read(12)))
    except OSError:
        return False


def is_file(source: str | None) -> bool:
    """One that is missing counts too, so that the message can say so."""
    if source is None or source == MICROPHONE:
        return False
    return os.path.isfile(source) or source.lower().endswith((*_SOUND_ENDINGS, ".mid", ".midi"))


def open_device(source: str | None) -> "Microphone | Keyboard":
    from abcplay.listening.inputs.keyboard import Keyboard
    from abcplay.listening.inputs.microphone import Microphone, capture_devices
    from abcplay.playback.ports.finding import matching_ports
    from abcplay.playback.ports.midi_input import input_ports

    if source is None or source == MICROPHONE:
        return Microphone(None)
    if is_file(source):
        raise AbcplayError(f"`{source}` is a file, and this needs a microphone or a MIDI keyboard")
    lacking = []
    try:
        with input_ports() as listed:
            ports = listed
    except AbcplayError as error:
        ports, lacking = [], [str(error)]
    if len(named_ports := matching_ports(source, ports)) == 1:
        return Keyboard(named_ports[0])
    devices = capture_devices()
    named = [device for device in devices if device.name == source] or [
        device for device in devices if squeeze(source) and squeeze(source) in squeeze(device.name)
    ]
    if len(named) == 1 and not named_ports:
        return Microphone(named[0])
    count = len(named) + len(named_ports)
    problem = f"{count} inputs match" if count else "no file, MIDI port or audio device matches"
    raise AbcplayError("\n".join([f"{problem} `{source}`; {_choices(ports, devices)}", *lacking]))


def _choices(ports: list["Port"], devices: list["Device"]) -> str:
    names = [*map(str, ports), *(device.name for device in devices)]
    if not names:
        return "plug in a microphone or a MIDI keyboard, or name a recording"
    return "\n  ".join(["give part of one of these names:", *names])
