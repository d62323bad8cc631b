"""Run abcplay with one method wrapped, and log what passes. Usage: probe.py MODE LOG WORDS..."""

import json
import signal
import sys
import tempfile
import time

from abcplay.cli.main import main

mode, log_path, *words = sys.argv[1:]
log: dict = {"sent": []}
NOTES = ("note_on", "note_off")


def after(owner: type, name: str, note) -> None:
    original = getattr(owner, name)

    def wrapped(self, *arguments):
        result = original(self, *arguments)
        note(self, *arguments)
        return result

    setattr(owner, name, wrapped)


def first_note(is_there: bool) -> None:
    if is_there and "first" not in log:
        log["first"] = time.monotonic()
        signal.raise_signal(signal.SIGINT)


def play_on_port() -> None:
    import mido

    from abcplay.playback.ports.finding import available_ports, find_port
    from abcplay.playback.ports.port_output import RtMidiPort

    with tempfile.TemporaryDirectory() as folder:
        main([*(word for word in words[2:] if word != "--sheet"), "-q", "-o", f"{folder}/a.mid"])
        file = mido.MidiFile(f"{folder}/a.mid")
    now, log["due"] = 0, []
    for message in file:
        now += message.time
        log["due"] += [now] * (message.type in NOTES)
    after(
        RtMidiPort, "_send", lambda _, m: m.type in NOTES and log["sent"].append(time.monotonic())
    )
    if mode == "abcplay":
        main(words)
        return
    with available_ports() as ports, RtMidiPort(find_port(words[1], ports)) as port:
        for message in file.play():
            port.send(message)


if mode in ("abcplay", "mido"):
    play_on_port()
elif mode == "first-port":
    from abcplay.playback.ports.port_output import RtMidiPort

    after(RtMidiPort, "_send", lambda _, message: first_note(message.type == "note_on"))
    main(words)
else:
    from abcplay.playback.synth.buffered import AudioBuffer
    from abcplay.playback.synth.sound_device import AudioOutput

    if mode == "underruns":
        after(AudioOutput, "close", lambda o: log.update(underruns=o.buffer.underruns))
        after(AudioOutput, "close", lambda output: log.update(seconds=output.heard()))
    else:
        after(AudioBuffer, "take", lambda buffer, _: first_note(buffer.taken > 0))
    main(words)
with open(log_path, "w") as log_file:
    json.dump(log, log_file)
