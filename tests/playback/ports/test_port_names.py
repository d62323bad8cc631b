"""Names as RtMidi, FluidSynth, PipeWire and a2jmidid build them, and as users have listed them."""

import sys
from types import SimpleNamespace
from unittest.mock import Mock

import pytest

from abcplay.errors import AbcplayError
from abcplay.playback.output import OutputLost
from abcplay.playback.ports.finding import find_port, ports_of, synthesizer_ports
from abcplay.playback.ports.port_output import RtMidiPort
from abcplay.playback.ports.rtmidi_binding import Api, compiled_apis

WINDOWS = "Windows MultiMedia"
THROUGH = "Midi Through:Midi Through Port-0 14:0"
FLUID = [f"FLUID Synth (935):Synth input port (935:{n}) 128:{n}" for n in range(2)]
TIMIDITY = [f"TiMidity:TiMidity port {n} 129:{n}" for n in range(4)]
# How each bridge shows ALSA's ports under JACK.
BRIDGES = {
    "PipeWire 0.3": lambda client, port, n: f"Midi-Bridge:{client}:(playback_{n}) {port}",
    "PipeWire 1.4": lambda client, port, n: (
        f"Midi-Bridge:{client}{port.removeprefix(client)} (playback)"
    ),
    "PipeWire 1.6": lambda client, port, n: (
        f"Midi-Bridge:{client}:{port.removeprefix(client)} (playback)"
    ),
    "PipeWire, long names": lambda client, port, n: (
        f"Midi-Bridge:[128:{n}] {client}{port.removeprefix(client)} (playback)"
    ),
    "a2jmidid": lambda client, port, n: f"a2j:{client} [128] (playback): {port}",
}


class Client:
    def __init__(self, names):
        self.names, self.opened = names, None

    def get_port_count(self):
        return len(self.names)

    def get_port_name(self, index):
        return self.names[index]

    def open_port(self, index, name):
        self.opened = index

    def close_port(self):
        self.opened = None

    delete = close_port


def listed(api, names):
    client = Client(names)
    return ports_of(Api(api, lambda: client, OSError))


def bridged(bridge, names):
    parts = (name.rpartition(" ")[0].split(":", 1) for name in names)
    shown = [BRIDGES[bridge](*part, name[-1]) for part, name in zip(parts, names, strict=True)]
    return listed("JACK", shown)


@pytest.mark.parametrize(
    ("api", "names", "wanted", "number"),
    [
        ("ALSA", [THROUGH, *FLUID], "FluidSynth", 2),
        ("ALSA", [THROUGH, *FLUID, *TIMIDITY], "timidity", 4),
        ("ALSA", [THROUGH, *TIMIDITY], "timidity port 2", 4),
        ("ALSA", [THROUGH, *TIMIDITY], "3", 3),
        ("ALSA", ["FLUID Synth (1291):Synth input port (1291:0) 128:0", *TIMIDITY], "129:1", 3),
        ("JACK", ["a:in", "fluidsynth-midi:midi_00", "fluidsynth-midi:midi_01"], "FluidSynth", 2),
        ("JACK", ["fluidsynth-midi:midi_00", "fluidsynth-midi:midi_01"], "midi_01", 2),
        ("CoreMidi", ["IAC Driver Bus 1", "FluidSynth virtual port (79151)"], "FluidSynth", 2),
        ("CoreMidi", ["IAC Driver Bus 1", "IAC Driver Bus 2"], "iac", 1),
        ("CoreMidi", ["IAC Driver Bus 1", "MPK249 Port A", "MPK249 Port B"], "mpk", 2),
        (WINDOWS, ["Microsoft GS Wavetable Synth 0", "VirtualMIDISynth #1 1"], "wavetable", 1),
        (WINDOWS, ["Microsoft GS Wavetable Synth 0", "MPK261 1", "MIDIOUT2 (MPK261) 2"], "mpk", 2),
        (WINDOWS, ["Launchkey Mini MK3 MIDI 1", "MIDIOUT2 (Launchkey Mini MK3 MI 2"], "mini", 1),
        (WINDOWS, ["2- UM-ONE 1", "UM-ONE 2"], "UM-ONE", 2),
    ],
)
def test_the_first_port_of_the_one_device_that_matches_is_taken(api, names, wanted, number):
    ports = listed(api, names)
    assert find_port(wanted, ports) is ports[number - 1]


@pytest.mark.parametrize(
    ("api", "names", "wanted"),
    [
        ("ALSA", [FLUID[0], "FLUID Synth (77):Synth input port (77:0) 130:0"], "FluidSynth"),
        ("ALSA", [TIMIDITY[0], "TiMidity:TiMidity port 0 130:0"], "timidity"),
        ("JACK", ["fluidsynth-midi:midi_00", "fluidsynth-midi-01:midi_00"], "FluidSynth"),
        ("JACK", ["system:midi_playback_1", "system:midi_playback_2"], "playback"),
        ("CoreMidi", ["FluidSynth virtual port (451)", "FluidSynth virtual port (452)"], "fluid"),
        ("CoreMidi", ["UM-ONE", "UM-ONE"], "UM-ONE"),
        (WINDOWS, ["UM-ONE 1", "2- UM-ONE 2"], "one"),
        (WINDOWS, ["USB MIDI Interface 1", "USB MIDI Interface 2"], "usb"),
        (WINDOWS, ["Microsoft GS Wavetable Synth 0", "VirtualMIDISynth #1 1"], "synth"),
    ],
)
def test_matches_on_different_devices_get_the_list(api, names, wanted):
    with pytest.raises(AbcplayError, match=r"(?s)^2 MIDI ports match.*\n  1  .*\n  2  "):
        find_port(wanted, listed(api, names))


@pytest.mark.parametrize("bridge", BRIDGES)
def test_a_native_port_is_preferred_to_its_bridged_copy(bridge):
    names = [THROUGH, *FLUID, *TIMIDITY]
    native, copies = listed("ALSA", names), bridged(bridge, names)
    for ports in (native + copies, copies + native):
        assert find_port("FluidSynth", ports) is native[1]
        assert find_port("TiMidity", ports) is native[3]
        assert find_port("through", ports) is native[0]
        assert find_port(copies[4].name, ports) is copies[4]
        assert synthesizer_ports(ports) == native[1:3] + copies[1:3] + native[3:] + copies[3:]


@pytest.mark.parametrize("bridge", BRIDGES)
def test_bridged_ports_alone_are_told_apart_by_device(bridge):
    copies = bridged(bridge, [THROUGH, *FLUID, *TIMIDITY])
    assert (find_port("FluidSynth", copies), find_port("timidity", copies)) == (
        copies[1],
        copies[3],
    )
    with pytest.raises(AbcplayError, match=r"^7 MIDI ports match"):
        find_port("playback", copies)


@pytest.mark.parametrize(
    ("wanted", "problem"),
    [("fluid", "2 MIDI ports"), ("4", "no MIDI port"), ("--", "no MIDI port")],
)
def test_no_match_or_a_synthesizer_on_each_api_gets_the_list(wanted, problem):
    ports = listed("ALSA", [THROUGH, FLUID[0]]) + listed("JACK", ["fluidsynth-midi:midi_00"])
    with pytest.raises(AbcplayError, match=f"(?s)^{problem}.*1  Midi Through.*3  fluidsynth-midi"):
        find_port(wanted, ports)


def test_the_second_of_two_namesakes_can_be_opened():
    port = find_port("3", listed("CoreMidi", ["UM-ONE", "IAC Driver Bus 1", "UM-ONE"]))
    client = port.api.client()
    with RtMidiPort(port):
        assert client.opened == 2


def test_a_windows_port_is_followed_when_another_is_unplugged():
    names = ["Microsoft GS Wavetable Synth 0", "MPK261 1", "UM-ONE 2"]
    with RtMidiPort(listed(WINDOWS, names)[2]) as port:
        names[1:] = ["UM-ONE 1"]
        port.check()
        names[1:] = ["MPK261 1"]
        with pytest.raises(OutputLost, match="UM-ONE 2"):
            port.check()


def test_python_rtmidi_is_not_left_to_guess_the_encoding_of_names(monkeypatch):
    def get_port_name(index, encoding="latin-1"):  # its guess on Windows
        name = "Contrôleur 1".encode()
        return name.decode(encoding) if encoding else name

    binding = SimpleNamespace(
        get_compiled_api=lambda: [WINDOWS],
        get_api_name=str,
        get_api_display_name=str,
        RtMidiError=OSError,
        MidiOut=lambda api, name: Mock(get_port_count=lambda: 1, get_port_name=get_port_name),
    )
    monkeypatch.setitem(sys.modules, "rtmidi", binding)
    (api,) = compiled_apis.__wrapped__()
    assert find_port("controleur", ports_of(api)).name == "Contrôleur 1"


def test_only_the_errors_of_the_binding_mean_that_there_are_no_ports():
    def failing(error):
        return Api("ALSA", Mock(side_effect=error), OSError)

    assert ports_of(failing(OSError("no sequencer"))) == []
    assert ports_of(failing(RuntimeError("as supriya-midi says it"))) == []
    with pytest.raises(TypeError):
        ports_of(failing(TypeError("a bug")))
