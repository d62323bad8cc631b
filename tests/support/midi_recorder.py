"""Opens a JACK MIDI port and prints what arrives, until its standard input closes."""

import ctypes
import select
import sys

ctypes.CDLL("libjack.so.0", ctypes.RTLD_GLOBAL)
try:
    import rtmidi as binding
except ImportError:
    import supriya_midi as binding

port = binding.MidiIn(binding.get_compiled_api_by_name("jack"), "recorder", 100_000)
port.open_virtual_port("in")
print("ready", flush=True)

while not select.select([sys.stdin], [], [], 0.005)[0]:
    while (event := port.get_message()) and event[0]:
        print(bytes(event[0]).hex(" "), flush=True)
port.close_port()
port.delete()
