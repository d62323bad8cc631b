"""Finding MIDI ports."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import NamedTuple

from abcplay.errors import AbcplayError
from abcplay.notation.source.escapes import printable, squeeze
from abcplay.playback.ports.names import PortName, as_listed, read_name
from abcplay.playback.ports.rtmidi_binding import CLIENT_NAME, Api, Client, Direction, compiled_apis

# Ports that are known to make sound, the best first.
_SYNTHESIZERS = ("fluidsynth", "timidity", "microsoftgswavetable")


class Port(NamedTuple):
    name: str
    api: Api
    namesakes_before: int = 0  # CoreMIDI gives two devices of one make the same name

    def __str__(self) -> str:
        return f"{printable(self.name)} ({self.api.name})"

    @property
    def parts(self) -> PortName:
        return read_name(self.name, self.api.name)

    def place(self) -> int | None:
        """In RtMidi's list, which shifts as other ports come and go. `None` if it has gone."""
        for place, port in enumerate(ports_of(self.api)):
            is_alike = port.parts.lasting == self.parts.lasting
            if is_alike and port.namesakes_before == self.namesakes_before:
                return place
        return None

    def open(self) -> Client:
        try:
            client = self.api.client()
            if (place := self.place()) is None:
                raise self.api.error("it has gone away")
            client.open_port(place, CLIENT_NAME)
        except self.api.error as error:
            raise AbcplayError(f"cannot open the MIDI port {self}: {error}") from error
        return client


@contextmanager
def available_ports(direction: Direction = "MidiOut") -> Iterator[list[Port]]:
    with ExitStack() as stack:
        ports = []
        for api in compiled_apis(direction):
            stack.callback(api.disconnect)
            ports += [port for port in ports_of(api) if port.name]
        yield ports


def ports_of(api: Api) -> list[Port]:
    """In RtMidi's order, by which it opens them."""
    names = api.port_names()
    lasting = [read_name(name, api.name).lasting for name in names]
    return [Port(name, api, lasting[:at].count(lasting[at])) for at, name in enumerate(names)]


def numbered(ports: list[Port]) -> str:
    return "\n".join(f"{number:3}  {port}" for number, port in enumerate(ports, 1))


def find_port(wanted: str, ports: list[Port]) -> Port:
    if not ports:
        advice = "start a synthesizer, or leave out `port=...`"
        raise AbcplayError(f"no MIDI port matches `{wanted}`, as there are none; {advice}")
    matches = matching_ports(wanted, ports)
    if len(matches) == 1:
        return matches[0]
    problem = f"{len(matches)} MIDI ports match" if matches else "no MIDI port matches"
    raise AbcplayError(f"{problem} `{wanted}`; choose by name or number:\n{numbered(ports)}")


def matching_ports(wanted: str, ports: list[Port]) -> list[Port]:
    """By its number in the list, or by part of its name, ignoring case, spaces and punctuation.

    Where all the matches belong to one device, only the first is given.
    """
    wanted = as_listed(wanted)
    by_number = {str(number): port for number, port in enumerate(ports, 1)}
    if wanted in by_number:
        return [by_number[wanted]]
    part = squeeze(wanted)
    is_number = wanted.isdecimal() and len(wanted) < 3  # not to be found inside `midi_00`
    matches = [port for port in ports if wanted in _exact_names(port)] or [
        port for port in ports if part and not is_number and part in squeeze(str(port))
    ]
    distinct = _without_copies(matches)
    is_one_device = all(_is_same_device(distinct[0], port) for port in distinct)
    return distinct[:1] if distinct and is_one_device else matches


def synthesizer_ports(ports: list[Port]) -> list[Port]:
    native_first = sorted(ports, key=lambda port: port.parts.is_bridged)
    return [port for known in _SYNTHESIZERS for port in native_first if known in squeeze(port.name)]


def _exact_names(port: Port) -> tuple[str, ...]:
    return port.name, str(port), port.parts.lasting, port.parts.address


def _without_copies(ports: list[Port]) -> list[Port]:
    """A bridge shows ALSA's ports again, under names that begin with their client's."""
    clients = tuple(squeeze(port.parts.device) for port in ports if port.parts.address)
    return [
        port
        for port in ports
        if not (port.parts.is_bridged and squeeze(port.parts.device).startswith(clients))
    ]


def _is_same_device(first: Port, other: Port) -> bool:
    return (
        first.api is other.api
        and first.namesakes_before == other.namesakes_before
        and first.parts.shares_device_with(other.parts)
    )
