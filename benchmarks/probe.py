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


def steer_on_port() -> None:
    """Only the backing is timed, since no command here moves it or takes it away."""
    import itertools
    import threading

    import mido

    from abcplay.page.keeping.keeper import Keeper
    from abcplay.playback.ports.port_output import RtMidiPort
    from abcplay.transport import commands
    from abcplay.transport.transport import Transport

    def is_timed(message: mido.Message) -> bool:
        return message.type == "note_on" and message.channel not in (0, 9)

    def changes_for(on: bool) -> list[commands.Command]:
        if mode == "storing":  # the tune is remembered with its tablature
            return [commands.ChangeSettings({"tab": "whistle" if on else None})]
        if mode == "listening":
            return [commands.Listen("listen")]
        return [
            commands.SetInstrument(0, 40 if on else None),
            commands.SetLevel(0, 50 if on else 100),
            commands.ChangeSettings({"count_in": on}),
        ]

    def steer(transport: Transport) -> None:
        changes = itertools.cycle(changes_for(True) + changes_for(False))
        while not ((playing := transport.state().playing) and playing.has_ended):
            time.sleep(0.23)
            if playing and playing.position > 2:
                transport.send(next(changes))
        transport.send(commands.Action.QUIT)

    with tempfile.TemporaryDirectory() as folder:
        main([*words[2:], "-q", "-o", f"{folder}/a.mid"])
        file = mido.MidiFile(f"{folder}/a.mid")
    times = itertools.accumulate(message.time for message in file)
    log["due"] = [now for now, message in zip(times, file, strict=True) if is_timed(message)]
    after(RtMidiPort, "_send", lambda _, m: is_timed(m) and log["sent"].append(time.monotonic()))
    after(Transport, "__init__", lambda t, *_: threading.Thread(target=steer, args=[t]).start())
    after(Keeper, "use_store", lambda *_: log.update(writes=log.get("writes", 0) + 1))
    main([*words, "--sheet"])


if mode in ("abcplay", "mido"):
    play_on_port()
elif mode in ("changes", "storing", "listening"):
    steer_on_port()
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
