import threading
from types import SimpleNamespace
from unittest.mock import Mock

import pytest
from support import process

from abcplay.playback.audio_backends import PATIENCE, patiently
from abcplay.playback.output import OutputLost
from abcplay.playback.synth import sound_device
from abcplay.playback.synth.open_synth import open_synth
from abcplay.playback.synth.synthesizer import LEAD


@pytest.fixture
def stopped(monkeypatch):
    """An output whose device takes nothing, and a clock on which a sleep lasts `clock.sleeps`."""
    clock = SimpleNamespace(now=1.0, sleeps=0.01, monotonic=lambda: clock.now)
    clock.sleep = lambda _: setattr(clock, "now", clock.now + clock.sleeps)
    monkeypatch.setattr(sound_device, "time", clock)
    monkeypatch.setattr(sound_device, "_start_device", Mock())
    output = sound_device.AudioOutput(open_synth("builtin", None, live=True))
    while output.buffer.seconds() < LEAD:
        output.wait_until(100)
    return output, clock


@pytest.mark.parametrize("sleeps", [0.01, 0.15])
def test_a_stopped_device_is_given_up_as_soon_on_a_busy_machine(stopped, sleeps):
    output, clock = stopped
    clock.sleeps = sleeps
    with pytest.raises(OutputLost):
        while True:
            output.wait_until(100)
    assert clock.now - 1 == pytest.approx(PATIENCE, abs=0.2)


def test_a_machine_that_slept_does_not_lose_its_device(stopped):
    output, clock = stopped
    clock.sleeps = 3600
    output.wait_until(100)
    output.buffer.take(4096)
    output.wait_until(100)
    assert output.now() > LEAD


def test_a_device_that_opens_too_late_is_discarded():
    opening, discard = threading.Event(), Mock()
    assert patiently(lambda: opening.wait() and "late", 0, discard) is None
    opening.set()
    process.wait_for(lambda: discard.called)
    assert patiently(lambda: "in time", process.PATIENCE, discard) == "in time"
    discard.assert_called_once_with("late")
