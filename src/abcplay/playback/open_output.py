"""Opening the output that was asked for, or else the best one there is."""

from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress

from abcplay.errors import AbcplayError
from abcplay.notation.source.escapes import printable
from abcplay.playback.c_stderr import hiding_c_stderr
from abcplay.playback.output import NoSoundDevice, Output, OutputChoice
from abcplay.playback.ports.finding import Port, available_ports, find_port, synthesizer_ports
from abcplay.playback.synth.open_synth import open_synth


@contextmanager
def open_output(choice: OutputChoice) -> Iterator[tuple[Output, str]]:
    """The output, with its name. One that is named never falls back to another."""
    port, synth, soundfont = choice
    with hiding_c_stderr(), ExitStack() as stack:
        if port is not None:
            yield _open_port(find_port(port, stack.enter_context(available_ports())), stack)
        else:
            is_free_choice = synth is None and soundfont is None
            found = _open_synthesizer_port(stack) if is_free_choice else None
            yield found or _open_embedded(synth, soundfont, stack)


def _open_port(port: Port, stack: ExitStack) -> tuple[Output, str]:
    try:
        from abcplay.playback.ports.port_output import PortOutput, RtMidiPort
    except ImportError as error:
        raise AbcplayError(f"MIDI ports cannot be used: {error}; reinstall abcplay") from error
    return PortOutput(stack.enter_context(RtMidiPort(port))), str(port)


def _open_synthesizer_port(stack: ExitStack) -> tuple[Output, str] | None:
    with suppress(AbcplayError), ExitStack() as attempt:
        for port in synthesizer_ports(attempt.enter_context(available_ports())):
            with suppress(AbcplayError):
                opened = _open_port(port, attempt)
                stack.push(attempt.pop_all())
                return opened
    return None


def _open_embedded(name: str | None, soundfont: str | None, stack: ExitStack) -> tuple[Output, str]:
    synth = stack.enter_context(closing(open_synth(name, soundfont, live=True)))
    try:
        from abcplay.playback.synth.sound_device import AudioOutput
    except (ImportError, OSError) as error:
        raise NoSoundDevice(f"the audio library cannot be loaded ({error})") from error
    output = stack.enter_context(closing(AudioOutput(synth)))
    return output, f"{printable(synth.name)} through {output.backend}"
