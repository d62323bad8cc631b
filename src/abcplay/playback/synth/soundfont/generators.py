"""The generators: the numbered settings from which a SoundFont builds a sound."""

from enum import IntEnum


class Generator(IntEnum):
    """Times are in timecents, frequencies in cents and levels in centibels."""

    START = 0
    END = 1
    LOOP_START = 2
    LOOP_END = 3
    START_COARSE = 4
    MOD_LFO_TO_PITCH = 5
    VIBRATO_TO_PITCH = 6
    MOD_ENVELOPE_TO_PITCH = 7
    CUTOFF = 8
    RESONANCE = 9
    MOD_LFO_TO_CUTOFF = 10
    MOD_ENVELOPE_TO_CUTOFF = 11
    END_COARSE = 12
    MOD_LFO_TO_VOLUME = 13
    REVERB = 16
    PAN = 17
    MOD_LFO_DELAY = 21
    MOD_LFO_FREQUENCY = 22
    VIBRATO_DELAY = 23
    VIBRATO_FREQUENCY = 24
    # Each envelope has eight: delay, attack, hold, decay, sustain, release, and then how far
    # the key shortens the hold and the decay.
    MOD_ENVELOPE = 25
    VOLUME_ENVELOPE = 33
    INSTRUMENT = 41
    KEY_RANGE = 43
    VELOCITY_RANGE = 44
    LOOP_START_COARSE = 45
    KEY = 46
    VELOCITY = 47
    ATTENUATION = 48
    LOOP_END_COARSE = 50
    COARSE_TUNE = 51
    FINE_TUNE = 52
    SAMPLE = 53
    LOOP_MODE = 54
    SCALE_TUNING = 56
    EXCLUSIVE_CLASS = 57
    ROOT_KEY = 58


G = Generator

INSTANT = -12000  # timecents
OPEN_CUTOFF = 13500  # cents

_ENVELOPE_TIMES = [
    envelope + stage
    for envelope in (G.MOD_ENVELOPE, G.VOLUME_ENVELOPE)
    for stage in (0, 1, 2, 3, 5)
]
DEFAULTS: dict[int, int] = {
    **dict.fromkeys(range(G.ROOT_KEY), 0),
    **dict.fromkeys([G.MOD_LFO_DELAY, G.VIBRATO_DELAY, *_ENVELOPE_TIMES], INSTANT),
    **dict.fromkeys([G.KEY, G.VELOCITY, G.ROOT_KEY], -1),
    G.CUTOFF: OPEN_CUTOFF,
    G.SCALE_TUNING: 100,
}
# Those that a preset may add to. The rest describe a sample, and only an instrument sets them.
ADDITIVE = frozenset(DEFAULTS) - {
    *(G.START, G.END, G.LOOP_START, G.LOOP_END),
    *(G.START_COARSE, G.END_COARSE, G.LOOP_START_COARSE, G.LOOP_END_COARSE),
    *(G.KEY, G.VELOCITY, G.LOOP_MODE, G.EXCLUSIVE_CLASS, G.ROOT_KEY),
}
