"""Opens a JACK MIDI port, and plays each line of `seconds:hex` that comes on its standard input."""

import ctypes
import sys
import time

ctypes.CDLL("libjack.so.0", ctypes.RTLD_GLOBAL)
try:
    import rtmidi as binding
except ImportError:
    import supriya_midi as binding

port = binding.MidiOut(binding.get_compiled_api_by_name("jack"), sys.argv[1])
port.open_virtual_port("keys")
print("ready", flush=True)

for line in sys.stdin:
    start = time.monotonic()
    for event in line.split():
        seconds, message = event.split(":")
        time.sleep(max(start + float(seconds) - time.monotonic(), 0))
        port.send_message(list(bytes.fromhex(message)))
port.close_port()
port.delete()
