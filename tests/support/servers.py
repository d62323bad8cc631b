"""Real JACK, FluidSynth, PulseAudio and PipeWire servers, private to the tests."""

import os
import secrets
import shutil
import subprocess
import sys
import tempfile
import threading
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import NamedTuple

import mido
import pytest

from abcplay.playback.synth.open_synth import SYSTEM_SOUNDFONTS
from support.process import running, soundless, wait_for

SILENT = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}


def need(*programs):
    for program in programs:
        if not shutil.which(program):
            pytest.skip(f"{program} is not installed")


def soundfont():
    need("fluidsynth")
    found = next(filter(os.path.isfile, SYSTEM_SOUNDFONTS), None)
    return found or pytest.skip("no SoundFont is installed")


def jack_ports(env):
    return subprocess.run(["jack_lsp"], env=env, capture_output=True, text=True).stdout


def preloading(env, source, folder, **constants):
    """An environment whose programs load one of the C files beside this one."""
    need("cc")
    library = folder / f"{source}.so"
    definitions = (f"-D{name}={value}" for name, value in constants.items())
    command = ["cc", "-shared", "-fPIC", *definitions, "-o", library]
    subprocess.run([*command, Path(__file__).with_name(source), "-ldl"], check=True)
    return env | {"LD_PRELOAD": f"{env.get('LD_PRELOAD', '')} {library}"}


@contextmanager
def jack(folder, period=1024):
    need("jackd", "jack_lsp", "jack_rec")
    number = 10**9 + secrets.randbelow(10**9)
    name = f"abcplay-{number}"
    env = preloading(soundless(JACK_DEFAULT_SERVER=name), "private_jack.c", folder, NUMBER=number)
    # Synchronous, with a long timeout, so that a busy machine delays a cycle and never drops one.
    command = ["jackd", "-n", name, "-r", "-S", "-t", "2000"]
    command += ["--port-max", "64"]  # every client maps the buffers of all
    command += ["-d", "dummy", "-r", "48000"]
    try:
        with running([*command, "-p", period], env, **SILENT):
            wait_for(lambda: "system:playback" in jack_ports(env))
            yield env
    finally:
        for left in Path("/dev/shm").glob(f"jack*{number}*"):
            shutil.rmtree(left) if left.is_dir() else left.unlink(missing_ok=True)


@contextmanager
def fluidsynth(env, *more):
    options = ["-q", "-a", "jack", "-m", "jack", "-r", "48000", "-R0", "-C0", "-g", "1"]
    with running(["fluidsynth", *options, *more, soundfont()], env, **SILENT) as process:
        wait_for(lambda: all(port in jack_ports(env) for port in ("midi_00", ":right")))
        yield
        process.stdin.close()
        process.wait(10)


class Recorder:
    """The messages that have arrived at a MIDI port named `recorder`."""

    def __init__(self, process, env):
        self.process, self.env = process, env
        self.messages = []

    def listen(self):
        for line in self.process.stdout:
            self.messages.append(mido.Message.from_hex(line))

    def struck(self, channel=None, since=0):
        notes = [message for message in self.messages[since:] if message.type == "note_on"]
        return [note.note for note in notes if channel in (None, note.channel)]

    def sounding(self):
        down = []
        for message in self.messages[:]:
            if message.type == "note_on":
                down.append((message.channel, message.note))
            elif message.type == "note_off":
                down.remove((message.channel, message.note))
        return down

    def wait(self, condition):
        return wait_for(condition, lambda: "\n".join(map(str, self.messages[-30:])))


@contextmanager
def midi_recorder(env):
    script = Path(__file__).with_name("midi_recorder.py")
    with running([sys.executable, script], env, stderr=subprocess.DEVNULL) as process:
        assert process.stdout.readline() == "ready\n"
        recorder = Recorder(process, env)
        listener = threading.Thread(target=recorder.listen)
        listener.start()
        try:
            yield recorder
        finally:
            process.stdin.close()
            listener.join()


class Pulse(NamedTuple):
    env: dict
    process: subprocess.Popen


def _pactl(env, *words):
    return subprocess.run(["pactl", *words], env=env, capture_output=True, text=True).stdout


@contextmanager
def pulseaudio():
    need("pulseaudio", "parec", "pactl")
    with tempfile.TemporaryDirectory() as home:  # short, as a socket's path must be
        env = soundless(HOME=home, XDG_RUNTIME_DIR=home, PULSE_SERVER=f"unix:{home}/s")
        command = ["pulseaudio", "-n", "--daemonize=no", "--exit-idle-time=-1", "--use-pid-file=no"]
        command += ["-L", "module-null-sink sink_name=n norewinds=1"]
        command += ["-L", f"module-native-protocol-unix socket={home}/s auth-anonymous=1"]
        with running(command, env, **SILENT) as process:
            wait_for(lambda: _pactl(env, "info"))
            yield Pulse(env, process)


@contextmanager
def pipewire():
    """As on a desktop, with a null sink for loudspeakers. Its JACK library replaces JACK's own."""
    need("pipewire", "pipewire-pulse", "wireplumber", "pw-jack", "pactl", "parec", "jack_lsp")
    with tempfile.TemporaryDirectory() as home, ExitStack() as stack:
        places = ("HOME", "XDG_RUNTIME_DIR", "PIPEWIRE_RUNTIME_DIR", "PULSE_RUNTIME_PATH")
        env = soundless(**dict.fromkeys((*places, "XDG_CONFIG_HOME", "XDG_STATE_HOME"), home))
        env["PULSE_RUNTIME_PATH"] = f"{home}/pulse"
        env["PULSE_SERVER"] = f"unix:{home}/pulse/native"
        env["PIPEWIRE_REMOTE"] = "pipewire-0"
        env["DBUS_SESSION_BUS_ADDRESS"] = env["DBUS_SYSTEM_BUS_ADDRESS"] = f"unix:path={home}/none"
        del env["JACK_DEFAULT_SERVER"]
        server = stack.enter_context(running(["pipewire"], env, **SILENT))
        wait_for(Path(home, "pipewire-0").exists)
        _leave_hardware_alone(Path(home, "wireplumber"))
        stack.enter_context(running(["wireplumber"], env, **SILENT))
        stack.enter_context(running(["pipewire-pulse"], env, **SILENT))
        wait_for(lambda: _pactl(env, "load-module", "module-null-sink", "sink_name=n"))
        wait_for(lambda: _pactl(env, "get-default-sink") == "n\n")
        libraries = ["pw-jack", "printenv", "LD_LIBRARY_PATH"]
        env["LD_LIBRARY_PATH"] = subprocess.check_output(libraries, text=True).strip()
        yield Pulse(env, server)


def _leave_hardware_alone(folder):
    """And the Flatpak portal, without whose D-Bus WirePlumber would quit."""
    main = [f"{kind}_monitor.enabled = false" for kind in ("alsa", "v4l2", "libcamera")]
    main.append('default_access.properties["enable-flatpak-portal"] = false')
    for group, lines in {"main": main, "bluetooth": ["bluez_monitor.enabled = false"]}.items():
        path = folder / f"{group}.lua.d" / "60-private.lua"
        path.parent.mkdir(parents=True)
        path.write_text("\n".join(lines))
