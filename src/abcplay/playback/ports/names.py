"""What a port's name tells of its device, since RtMidi gives nothing but the name.

ALSA      TiMidity:TiMidity port 0 128:0                     client, port, address
JACK      fluidsynth-midi:midi_00                            client, port
PipeWire  Midi-Bridge:TiMidity:(playback_0) TiMidity port 0  an ALSA port again, under JACK
          Midi-Bridge:TiMidity port 0 (playback)             the same, in later versions
a2jmidid  a2j:TiMidity [128] (playback): TiMidity port 0     likewise
CoreMIDI  MPK261 Port A                                      device, port
Windows   MIDIOUT2 (MPK261) 2                                port, device, place in the list
"""

import re
from typing import NamedTuple

_BRIDGES = ("Midi-Bridge", "a2j")
_HARDWARE = ("system", "system_midi", "alsa_midi")  # JACK's own clients, which hold every device
_WHICH_PORT = r"(?i):? (?:port|bus|part|midi|out)[ -]?(?:\d+|[a-z])$"
_AFTER_BRIDGED_CLIENT = r":\(playback_\d+\).*| \(playback\).*|(?<=\)):?Synth input port.*"
_STRAY_BYTES = {0xDC00 + byte: byte for byte in range(0x80, 0x100)}  # as Python escapes them


class PortName(NamedTuple):
    lasting: str  # without what changes as other devices come and go
    device: str
    address: str = ""  # ALSA's client and port, such as `128:0`
    is_bridged: bool = False
    is_cut_short: bool = False

    def shares_device_with(self, later: "PortName") -> bool:
        if self.address:
            return self.address.partition(":")[0] == later.address.partition(":")[0]
        if later.is_cut_short:
            return self.device.startswith(later.device)
        return self.device == later.device


def decode_name(name: bytes) -> str:
    """A name is whatever bytes its maker chose. Those that are not UTF-8 are read as Latin-1."""
    return as_listed(name.decode(errors="surrogateescape"))


def as_listed(typed: str) -> str:
    """The command line may bring the same bytes."""
    return typed.translate(_STRAY_BYTES)


def read_name(name: str, api: str) -> PortName:
    client, _, rest = name.partition(":")
    if api == "ALSA":
        return PortName(name, client, address=name.rpartition(" ")[2])
    if api == "JACK" and client in _BRIDGES:
        rest = re.sub(rf"^\[\d+:\d+\] |{_AFTER_BRIDGED_CLIENT}", "", rest)
        return PortName(name, _without_port(rest), is_bridged=True)
    if api == "JACK":
        return PortName(name, name if client in _HARDWARE else client)
    if api.startswith("Windows"):
        name = re.sub(r" \d+$", "", name)
        if later := re.fullmatch(r"MIDIOUT\d+ \((.*?)(\)?)", name):  # at most 31 characters
            return PortName(name, _without_port(later[1]), is_cut_short=not later[2])
    return PortName(name, _without_port(name))


def _without_port(name: str) -> str:
    return re.sub(_WHICH_PORT, "", name)
