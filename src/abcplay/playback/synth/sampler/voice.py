"""One layer of one note, from its key to its last sound."""

from bisect import bisect_right
from math import inf
from operator import itemgetter

import numpy as np

from abcplay.playback.synth.sampler import envelopes
from abcplay.playback.synth.sampler.channel import Controls
from abcplay.playback.synth.sampler.units import CHUNK, RATE, TICK, Signal, round_up
from abcplay.playback.synth.sampler.voicing import Gains, voicing_of
from abcplay.playback.synth.sampler.waveform import Tone, beginning, make_chunk, shared_release
from abcplay.playback.synth.soundfont.generators import G
from abcplay.playback.synth.soundfont.zones import Layer

_RAMP = 256  # frames over which a gain changes
_SHORTEST_NOTE = RATE // 100  # so that a drum with no length is heard
_INAUDIBLE = 1e-4 / 32768  # a gain that leaves the loudest sample at -80 dB
_AGE = itemgetter(0)


class Voice:
    """It notes the frame of all that happens to it, so it can be mixed later, and turned back."""

    def __init__(
        self, layer: Layer, channel: int, key: int, velocity: int, controls: Controls, frame: int
    ) -> None:
        self.channel, self.key, self.struck = channel, key, frame
        self.exclusive_class = layer.generators[G.EXCLUSIVE_CLASS]
        # The frames of these events, which are infinite until they come.
        self.key_lifted: float = inf
        self.released: float = inf
        self.stopped: float = inf
        self._ran_out: float = inf
        self._note = layer, key, velocity
        delay, self._volume, self._patch, tone, gains = voicing_of(*self._note, controls)
        self._origin = frame + delay
        self._tones = [(0, tone)]  # each with the age from which it holds
        self._gains = [(-_RAMP, gains)]
        self._progress = [beginning(self._patch.source)]  # at the start of each chunk
        self._find_end()

    def release(self, frame: int) -> None:
        if self.released == inf:
            self.released = frame
            self._find_end()

    def stop(self, frame: int) -> None:
        """Fade out at once."""
        if self.stopped == inf:
            self.stopped = frame
            self._gains.append((self._age(frame), (0, 0, 0)))
            self._find_end()

    def follow(self, controls: Controls, frame: int) -> None:
        if self.stopped == inf:
            voicing = voicing_of(*self._note, controls)
            if voicing.tone != self._tones[-1][1]:
                self._tones.append((round_up(self._age(frame), TICK), voicing.tone))
            if voicing.gains != self._gains[-1][1]:
                self._gains.append((self._age(frame), voicing.gains))

    def rewind(self, frame: int, controls: Controls) -> None:
        """Forget what came after a frame, at which the controls were as given."""
        self.key_lifted, self.released, self.stopped, self._ran_out = (
            inf if event > frame else event
            for event in (self.key_lifted, self.released, self.stopped, self._ran_out)
        )
        age = frame - self._origin
        for changes in self._tones, self._gains:
            del changes[max(bisect_right(changes, age, key=_AGE), 1) :]
        if self.stopped < inf and any(self._gains[-1][1]):  # it was stopped during its delay
            self._gains.append((0, (0, 0, 0)))
        self.follow(controls, frame)
        self._find_end()

    def mix(self, buses: Signal, first: int) -> None:
        """Add its sound to left, right and reverb, whose first frame is given."""
        offset = self._origin - first
        age, last = max(-offset, 0), buses.shape[1] - offset
        while age < (stop := min(last, self.end - self._origin)):
            index, at = divmod(age, CHUNK)
            is_held = age < self._release_age
            size = int(min(stop, self._release_age if is_held else stop, age - at + CHUNK)) - age
            if is_held:
                level, volume = 1.0, envelopes.held_volume(self._volume, index)[at : at + size]
            else:
                release, since = self._volume.release, age - int(self._release_age)
                level = self._release_level * envelopes.release_gain(release, since)
                volume = envelopes.release_gains(release)[:size]
            signal = self._chunk(index)[at : at + size] * volume
            buses[:, age + offset : age + offset + size] += self._gain(age, size, level) * signal
            age += size

    def _age(self, frame: int) -> int:
        return max(frame - self._origin, 0)

    def _find_end(self) -> None:
        length = envelopes.held_length(self._volume)
        self._release_age: float = inf
        self._waveform_release: int | None = None
        if self.released < inf:
            age = self._age(max(int(self.released), self.struck + _SHORTEST_NOTE))
            self._release_age, self._release_level = age, envelopes.volume_at(self._volume, age)
            self._waveform_release = shared_release(self._patch, self._tones[0][1], age)
            gain = max(max(gains) for _, gains in self._gains)
            loudest = max(self._release_level * gain, _INAUDIBLE)
            fading = envelopes.frames_to_fade(self._volume.release, _INAUDIBLE / loudest)
            length = min(length, age + max(fading, _RAMP))
        self.end = min(self._origin + length, self.stopped + _RAMP, self._ran_out)

    def _chunk(self, index: int) -> Signal:
        start, tones, released = index * CHUNK, self._tones, self._waveform_release
        changes: tuple[tuple[int, Tone], ...] = ((0, tones[-1][1]),)
        if tones[-1][0] > start:
            first, last = (bisect_right(tones, age, key=_AGE) for age in (start, start + CHUNK - 1))
            due = tones[first - 1 : last]
            changes = tuple((max(age - start, 0) // TICK, tone) for age, tone in due)
        if released is not None and released >= start + CHUNK:
            released = None
        chunk = make_chunk(self._patch, index, self._progress[index], changes, released)
        self._progress[index + 1 :] = [chunk.progress]
        if chunk.is_last:
            self._ran_out = self._origin + start + CHUNK
            self.end = min(self.end, self._ran_out)
        return chunk.signal

    def _gain(self, age: int, size: int, level: float) -> Signal:
        """A column of three, or one for each frame while the gains are moving."""
        since, before = self._gains[-1]
        if since <= age - _RAMP:
            return _column(before, level)
        settled = bisect_right(self._gains, age - _RAMP, key=_AGE)
        before = self._gains[settled - 1][1]
        gain = _column(before, level)
        for since, gains in self._gains[settled : bisect_right(self._gains, age + size, key=_AGE)]:
            share = (np.arange(age - since, age - since + size, dtype=np.float32) / _RAMP).clip(
                0, 1
            )
            gain = gain + (_column(gains, level) - _column(before, level)) * share
            before = gains
        return gain


def _column(gains: Gains, level: float) -> Signal:
    left, right, reverb = gains
    return np.array((left * level, right * level, reverb * level), np.float32)[:, None]
