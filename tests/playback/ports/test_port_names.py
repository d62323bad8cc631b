import pytest

from abcplay.errors import AbcplayError
from abcplay.playback.ports.finding import Port, find_port, synthesizer_ports
from abcplay.playback.ports.rtmidi_binding import Api

THROUGH = Port("Midi Through:Midi Through Port-0 14:0", Api("ALSA", None))
ON_ALSA = Port("FLUID Synth (1234):Synth input port (1234:0) 128:0", Api("ALSA", None))
ON_JACK = Port("fluidsynth-midi:midi_00", Api("JACK", None))


@pytest.mark.parametrize("port", [ON_ALSA, ON_JACK])
def test_fluidsynth_is_found_under_both_its_names(port):
    assert find_port("FluidSynth", [THROUGH, port]) is port
    assert find_port("2", [THROUGH, port]) is port
    assert synthesizer_ports([THROUGH, port]) == [port]


@pytest.mark.parametrize(
    ("wanted", "problem"),
    [("fluid", "2 MIDI ports"), ("4", "no MIDI port"), ("--", "no MIDI port")],
)
def test_anything_but_one_match_lists_the_ports(wanted, problem):
    with pytest.raises(AbcplayError, match=f"(?s)^{problem}.*1  Midi Through.*3  fluidsynth-midi"):
        find_port(wanted, [THROUGH, ON_ALSA, ON_JACK])
