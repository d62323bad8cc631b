"""`--list-ports`: the MIDI ports, with their numbers."""

from abcplay.cli.reports import complain
from abcplay.playback.c_stderr import hiding_c_stderr
from abcplay.playback.ports.finding import available_ports, numbered


def list_ports() -> bool:
    with hiding_c_stderr(), available_ports() as ports:
        if ports:
            print(numbered(ports))
        else:
            complain("there are no MIDI ports; without one, an embedded synthesizer plays")
    return True
