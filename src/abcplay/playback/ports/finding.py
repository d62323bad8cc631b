"""Finding MIDI output ports."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import NamedTuple

from abcplay.errors import AbcplayError
from abcplay.notation.source.escapes import printable, squeeze
from abcplay.playback.ports.rtmidi_binding import Api, compiled_apis

# Ports that are known to make sound, the best first.
_SYNTHESIZERS = ("fluidsynth", "timidity", "microsoftgswavetable")


class Port(NamedTuple):
    name: str
    api: Api

    def __str__(self) -> str:
        return f"{printable(self.name)} ({self.api.name})"


@contextmanager
def available_ports() -> Iterator[list[Port]]:
    with ExitStack() as stack:
        ports = []
        for api in compiled_apis():
            stack.callback(api.disconnect)
            with suppress(Exception):  # its server or driver is absent
                ports += [Port(name, api) for name in api.client().get_ports() if name]
        yield ports


def numbered(ports: list[Port]) -> str:
    return "\n".join(f"{number:3}  {port}" for number, port in enumerate(ports, 1))


def find_port(wanted: str, ports: list[Port]) -> Port:
    """By its number in the list, or by part of its name, ignoring case, spaces and punctuation."""
    if not ports:
        advice = "start a synthesizer, or leave out --port"
        raise AbcplayError(f"no MIDI port matches `{wanted}`, as there are none; {advice}")
    by_number = {str(number): port for number, port in enumerate(ports, 1)}
    if wanted in by_number:
        return by_number[wanted]
    part = squeeze(wanted)
    is_number = wanted.isdecimal() and len(wanted) < 3  # not to be found inside `midi_00`
    matches = [port for port in ports if wanted in (port.name, str(port))] or [
        port for port in ports if part and not is_number and part in squeeze(str(port))
    ]
    if len(matches) == 1:
        return matches[0]
    problem = f"{len(matches)} MIDI ports match" if matches else "no MIDI port matches"
    raise AbcplayError(f"{problem} `{wanted}`; choose by name or number:\n{numbered(ports)}")


def synthesizer_ports(ports: list[Port]) -> list[Port]:
    return [port for known in _SYNTHESIZERS for port in ports if known in squeeze(port.name)]
