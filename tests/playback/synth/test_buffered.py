"""Keys pressed in play, heard through a sound device that is driven by hand."""

from contextlib import closing

import numpy as np
import pytest
from support import servers
from support.music import sequence_of, tune
from support.sound import decibels, pitch

from abcplay.playback.sequencer import Sequencer
from abcplay.playback.synth.buffered import AudioBuffer, BufferedRenderer
from abcplay.playback.synth.open_synth import open_synth
from abcplay.playback.synth.synthesizer import LEAD

RATE, PERIOD = 44100, 1102
SECONDS = "M:4/4\nL:1/4\nQ:1/4=60"


class Device(BufferedRenderer):
    """Takes a period whenever the buffer is full, so a key always has a second to take back."""

    def __init__(self, synth):
        super().__init__(synth)
        self.played = bytearray()

    def wait_until(self, moment):
        if self.buffer.seconds() < LEAD:
            super().wait_until(moment)
        else:
            self.played += self.buffer.take(PERIOD)


def listen(body, *script, synth="builtin", after=None, **options):
    """Each step of the script is a time and the settings to change, or a function to call."""
    steps = list(script)
    with closing(open_synth(synth, None, live=True)) as synth:
        device = Device(synth)
        if after:
            Sequencer(sequence_of(tune(after, SECONDS)), device).run()
            device.played.clear()
        sequencer = Sequencer(sequence_of(tune(body, SECONDS), **options), device)

        def poll():
            if steps and len(device.played) >= steps[0][0] * RATE * 4:
                if callable(action := steps.pop(0)[1]):
                    action(sequencer)
                else:
                    vars(sequencer).update(action)
                    sequencer.adjust()

        sequencer.run(poll)
    assert not steps and not device.buffer.underruns
    return np.frombuffer(device.played, np.int16)[::2] / 32768


def span(samples, start, end):
    return samples[int(start * RATE) : int(end * RATE)]


def differ(one, other, start, end):
    return np.abs(span(one, start, end) - span(other, start, end)).max()


PIANO = "%%MIDI program 0\n"


@pytest.mark.parametrize("speed", [0.8, 1.25])
def test_a_held_note_goes_on_untouched_by_a_change_of_speed(speed):
    plain, changed = listen(PIANO + "C2 G2"), listen(PIANO + "C2 G2", (1.3, {"speed": speed}))
    assert decibels(span(plain, 1.3, 1.7)) > -50 and differ(plain, changed, 0, 1.75) < 0.0002
    second_note = 1.38 + 0.62 / speed
    levels = [decibels(span(changed, at, at + 0.05)) for at in (second_note - 0.08, second_note)]
    assert levels[1] > levels[0] + 6


def test_a_held_note_goes_on_untouched_while_another_voice_is_muted():
    body = f"V:1\n{PIANO}C4|\nV:2\n{PIANO}z gab|"
    alone, muted = listen(body, mute=("2",)), listen(body, (0.5, {"muted": {1}}))
    assert differ(alone, listen(body), 1, 2) > 0.02 and differ(alone, muted, 0, 3) < 0.0002


def test_a_held_note_goes_on_untouched_when_the_metronome_starts():
    def start(sequencer):
        sequencer.muted = frozenset()
        sequencer.adjust()

    def stop(sequencer):
        sequencer.muted = frozenset({1})
        sequencer.adjust()

    always = listen(PIANO + "C4|", metronome=True)
    toggled = listen(PIANO + "C4|", (0.5, stop), (1.5, start), metronome=True)
    assert differ(always, toggled, 1, 1.1) > 0.02
    assert max(differ(always, toggled, 0, 0.99), differ(always, toggled, 2, 3.5)) < 0.0005


def test_many_keys_that_change_nothing_are_not_heard():
    body = '%%MIDI control 64 127\n"C"C/E/G/c/ "F"^/f2|\n%%MIDI control 64 0\n"G"!ffff!~G3 z|'
    options = {"loop": True, "metronome": True, "speed": 300}
    end = 4, Sequencer.stop
    keys = [(n * 0.0731, {}) for n in range(1, 50)]
    assert differ(listen(body, end, **options), listen(body, *keys, end, **options), 0, 4) < 0.02


def test_a_key_between_tunes_does_not_bring_back_the_controllers_of_the_last():
    heard = listen(PIANO + "C2", (0.1, {}), after="%%MIDI control 11 0\nC")
    assert decibels(heard) > -50


@pytest.mark.parametrize("synth", ["builtin", "fluidsynth"])
def test_a_seek_is_heard_at_once_and_without_a_click(synth):
    if synth == "fluidsynth":
        servers.soundfont()
    heard = listen("%%MIDI program 79\nc4|g4|", (1, lambda s: s.seek(5)), synth=synth)
    assert round(pitch(span(heard, 0.9, 1), RATE)) == 72
    assert round(pitch(span(heard, 1.04, 1.1), RATE)) == 79
    assert np.abs(np.diff(span(heard, 0.9, 1.2), 2)).max() < 0.02


def test_a_pause_is_silent_at_once_and_the_note_comes_back():
    heard = listen("%%MIDI program 46\nc4|", (0.3, {"paused": True}), (1, {"paused": False}))
    assert not span(heard, 0.35, 1).any() and round(pitch(span(heard, 1.1, 1.3), RATE)) == 72


def test_the_buffer_fills_before_it_flows_and_counts_underruns():
    buffer = AudioBuffer(rate=1000)
    buffer.put(b"abcd" * 50)
    assert buffer.take(10) == bytes(40)
    buffer.put(b"abcd" * 50)
    assert (buffer.take(90), buffer.underruns) == (b"abcd" * 90, 0)
    assert (buffer.take(20), buffer.underruns) == (b"abcd" * 10 + bytes(40), 1)


def test_a_cut_leaves_a_moment_that_fades_and_is_no_underrun():
    buffer = AudioBuffer(rate=1000)
    buffer.put(b"abcd" * 1000)
    assert buffer.cut() == 995
    buffer.put(b"wxyz" * 20)
    kept = buffer.take(25)
    assert kept.startswith(b"ab") and kept[18:] == bytes(82) and not buffer.underruns
