"""The built-in synthesizer, on fonts of sine waves whose right sound can be worked out."""

from math import log2

import numpy as np
import pytest
from pytest import approx
from support import servers
from support.fonts import LOOPED, RATE, SINE, Wave, between, partials, write_font
from support.likeness import Note, compare
from support.sound import decibels, pitch

from abcplay.playback.synth.sampler.lowpass import lowpass
from abcplay.playback.synth.sampler.sampler import MOST_VOICES, Sampler
from abcplay.playback.synth.soundfont.bank import bank_path
from abcplay.playback.synth.soundfont.generators import G

DELAY, ATTACK, HOLD, DECAY, SUSTAIN, RELEASE, _, KEY_TO_DECAY = range(33, 41)
MOD_DECAY, MOD_SUSTAIN, MOD_RELEASE = range(28, 31)


def time(seconds):
    return round(1200 * log2(seconds))


def hertz(frequency):
    return round(1200 * log2(frequency / 8.176))


def on(key=69, velocity=127, at=0, channel=0):
    return at, (0x90 | channel, key, velocity)


def off(at, key=69):
    return at, (0x80, key, 0)


def control(number, value, at=0):
    return at, (0xB0, number, value)


def parameter(number, value):
    return control(101, 0), control(100, number), control(6, value)


class Sound:
    def __init__(self, stereo):
        self.left, self.right = stereo.T

    def around(self, moment, reach=0.025):
        return self.left[int((moment - reach) * RATE) : int((moment + reach) * RATE)]

    def pitch(self, moment=0.5, reach=0.1):
        return pitch(self.around(moment, reach), RATE)

    def level(self, moment=0.5):
        """Against a centred sine at full velocity."""
        return decibels(self.around(moment)) + 11.54

    def roughness(self):
        """A sine of 440 Hz has next to no third difference, and a click has much."""
        return np.abs(np.diff(self.left[2000:], 3)).max()


def render(sampler, events, seconds=1.0, block=RATE * 10):
    events, parts = sorted(events, key=lambda event: event[0]), []
    for first in range(0, int(seconds * RATE), block):
        size = min(block, int(seconds * RATE) - first)
        while events and int(events[0][0] * RATE) < first + size:
            at, message = events.pop(0)
            sampler.send(bytes(message), int(at * RATE) - first)
        parts.append(sampler.render(size))
    return np.concatenate(parts)


@pytest.fixture
def play(tmp_path):
    def play(zones, *events, seconds=1.0, **font):
        """One zone is laid over a plain loop. There is no reverb, unless an event asks for it."""
        zones = [LOOPED | zones] if isinstance(zones, dict) else zones
        sampler = Sampler(write_font(tmp_path, font.pop("instruments", [zones]), **font), False)
        dry = [(0, (0xB0 | channel, 91, 0)) for channel in (0, 9)]
        return Sound(render(sampler, [*dry, *(events or [on()])], seconds))

    return play


@pytest.mark.parametrize(
    ("zone", "events", "expected"),
    [
        ({}, [on(45)], 45),
        ({}, [on(105)], 105),
        ({G.COARSE_TUNE: 2, G.FINE_TUNE: -50}, [on()], 70.5),
        ({G.ROOT_KEY: 57}, [on()], 81),
        ({G.SCALE_TUNING: 50}, [on(81)], 75),
        ({G.KEY: 72}, [on(30)], 72),
        ({}, [on(), (0.2, (0xE0, 0, 96))], 70),
        ({}, [*parameter(0, 12), (0, (0xE0, 0, 0)), on()], 57),
        ({}, [*parameter(0, 12), control(121, 0), (0, (0xE0, 0, 0)), control(6, 1), on()], 57),
        ({}, [*parameter(0, 2), control(99, 1), control(6, 12), (0, (0xE0, 0, 0)), on()], 67),
        ({}, [*parameter(1, 96), *parameter(2, 67), on()], 72.5),
        ({}, [(0, (0xE0, 0, 0)), control(121, 0), on()], 69),
        ({G.MOD_ENVELOPE_TO_PITCH: 1200, MOD_SUSTAIN: 750}, [on()], 72),
        ({(0x80 | 2, G.COARSE_TUNE, 0, 0): 12}, [on(), control(2, 127, 0.2)], 81),
    ],
)
def test_pitch(play, zone, events, expected):
    assert play(zone, *events).pitch() == approx(expected, abs=0.06)


def test_a_sample_has_its_own_rate_key_and_correction(play):
    wave = SINE._replace(rate=22000, root_key=60, correction=25)
    assert play({}, on(72), waves=[wave]).pitch() == approx(69.25, abs=0.03)


@pytest.mark.parametrize(
    ("zone", "events", "expected"),
    [
        ({}, [on()], 0),
        ({}, [on(velocity=64)], -11.9),
        ({G.VELOCITY: 64}, [on()], -11.9),
        ({(0x502, G.ATTENUATION, 0, 0): 0}, [on(velocity=64)], 0),
        ({G.ATTENUATION: 250}, [on()], -10),
        ({}, [on(), control(7, 50, 0.2)], -12),
        ({}, [on(), control(11, 64, 0.2)], -11.9),
        ({G.PAN: -500}, [on()], 3),
        ({}, [on(), control(10, 0, 0.2)], 3),
        ({ATTACK: time(1)}, [on()], -6),
        ({DELAY: time(0.25), ATTACK: time(1)}, [on()], -12),
        ({HOLD: time(0.25), DECAY: time(4), SUSTAIN: 1000}, [on()], -6),
        ({DECAY: time(0.1), SUSTAIN: 125}, [on()], -12),
        ({DECAY: time(8), SUSTAIN: 1000, KEY_TO_DECAY: 100}, [on(72)], -12),
        ({RELEASE: time(2)}, [on(), off(0.25)], -12),
        ({RELEASE: time(4), ATTACK: time(0.5)}, [on(), off(0.25)], -12),
        ({G.MOD_LFO_TO_VOLUME: 60, G.MOD_LFO_FREQUENCY: hertz(0.25)}, [on()], 3),
        ({G.CUTOFF: hertz(440)}, [on()], -3),
        ({G.CUTOFF: hertz(110)}, [on()], -24.1),
        ({G.CUTOFF: hertz(440), G.RESONANCE: 200}, [on()], 7),
        ({G.CUTOFF: hertz(110), G.MOD_ENVELOPE_TO_CUTOFF: 2400}, [on()], -3),
        ({G.MOD_LFO_TO_CUTOFF: -12000, G.MOD_LFO_FREQUENCY: hertz(0.275)}, [on()], -3),
    ],
)
def test_level(play, zone, events, expected):
    assert play(zone, *events).level() == approx(expected, abs=0.35)


def test_vibrato_comes_after_its_delay_and_from_the_wheel(play):
    slow = {G.VIBRATO_FREQUENCY: hertz(0.5), G.VIBRATO_DELAY: time(0.25)}
    for sound in (
        play(slow | {G.VIBRATO_TO_PITCH: 50}),
        play(slow, control(1, 127), on()),
        play(slow, (0, (0xD0, 127)), on()),
    ):
        assert [sound.pitch(at, 0.04) for at in (0.1, 0.75)] == approx([69, 69.48], abs=0.04)


def test_the_modulation_envelope_decays_and_is_released(play):
    zone = {G.MOD_ENVELOPE_TO_PITCH: 400, MOD_DECAY: time(2), MOD_SUSTAIN: 1000}
    sound = play(zone | {MOD_RELEASE: time(1), RELEASE: time(20)}, on(), off(0.5))
    assert [sound.pitch(at, 0.03) for at in (0.25, 0.75)] == approx([72.5, 71], abs=0.08)


def test_zones_are_chosen_by_key_and_velocity_and_a_global_zone_fills_in(play):
    low = {G.KEY_RANGE: between(0, 69), G.SAMPLE: 0}
    zones = [
        {G.LOOP_MODE: 1, G.COARSE_TUNE: 1},
        low | {G.VELOCITY_RANGE: between(0, 63)},
        low | {G.VELOCITY_RANGE: between(64, 127), G.COARSE_TUNE: 5},
    ]
    assert [round(play(zones, on(69, v)).pitch()) for v in (63, 64)] == [70, 74]
    assert play(zones, on(70)).level() < -100


def test_a_preset_adds_to_its_instrument_and_narrows_its_range(play):
    zones = [
        {G.COARSE_TUNE: 2, G.ROOT_KEY: 10, (0x502, G.ATTENUATION, 0, 0): -480},
        {G.KEY_RANGE: between(60, 80), G.INSTRUMENT: 0},
    ]
    sound = play({G.COARSE_TUNE: 3}, on(69, 64), presets={(0, 0): zones})
    assert (sound.pitch(), sound.level()) == approx((74, -5.9), abs=0.1)
    assert play({}, on(59), presets={(0, 0): zones}).level() < -100


def test_a_stereo_pair_is_two_layers(play):
    zones = [LOOPED | {G.PAN: -500}, LOOPED | {G.PAN: 500, G.SAMPLE: 1}]
    sound = play(zones, waves=[SINE, partials(2)])
    assert [round(pitch(side, RATE)) for side in (sound.left, sound.right)] == [69, 81]


def test_loop_modes(play):
    tail = partials(2, periods=200).points
    wave = Wave(np.concatenate([SINE.points, tail]), (200, 600), 44000)
    once, always, held = (
        play({G.LOOP_MODE: mode, RELEASE: 8000}, on(), off(0.6), waves=[wave], seconds=1.5)
        for mode in (0, 1, 3)
    )
    assert round(once.pitch(0.2)) == 81 and once.level(0.55) < -100
    assert round(always.pitch(1.3)) == 69
    assert [round(held.pitch(at)) for at in (0.4, 0.8)] == [69, 81] and held.level(1.3) < -100


def test_offsets_move_the_loop(play):
    wave = Wave(np.concatenate([SINE.points, partials(2).points]), (200, 600), 44000)
    assert round(play({G.LOOP_START: 800, G.LOOP_END: 800}, waves=[wave]).pitch()) == 81


def test_the_pedal_holds_a_note_until_it_is_lifted(play):
    sound = play({}, control(64, 127), on(), off(0.1), control(64, 0, 0.6))
    assert sound.level(0.5) == approx(0, abs=0.1) and sound.level(0.7) < -100


@pytest.mark.parametrize("number", [120, 123])
def test_all_notes_and_all_sound_can_be_turned_off(play, number):
    assert play({}, on(), on(72), control(number, 0, 0.3)).level() < -100


def test_a_note_cuts_off_others_of_its_exclusive_class(play):
    sound = play({G.EXCLUSIVE_CLASS: 1, RELEASE: 8000}, on(), on(81, 64, 0.3))
    assert (sound.pitch(), sound.level()) == approx((81, -11.9), abs=0.1)


@pytest.mark.parametrize(
    ("channel", "bank", "program", "instrument"),
    [(0, 0, 0, 0), (0, 8, 41, 2), (0, 5, 41, 1), (0, 0, 44, 1), (0, 0, 99, 0), (9, 0, 41, 3)],
)
def test_a_missing_preset_falls_back_to_the_most_like(play, channel, bank, program, instrument):
    places = [(0, 0), (0, 41), (8, 41), (128, 0)]
    presets = {place: [{G.INSTRUMENT: n}] for n, place in enumerate(places)}
    instruments = [[LOOPED | {G.COARSE_TUNE: n}] for n in range(4)]
    events = control(0, bank), (0, (0xC0 | channel, program)), on(channel=channel)
    sound = play({}, *events, instruments=instruments, presets=presets)
    assert round(sound.pitch()) == 69 + instrument


def test_a_font_with_no_drums_borrows_them(play):
    sound = play({}, on(76, channel=9))
    assert sound.level(0.03) > -30 and sound.level(0.9) < -70  # a wood block, and not the sine


@pytest.mark.parametrize("zone", [{}, {G.CUTOFF: 9000, G.MOD_ENVELOPE_TO_CUTOFF: -2000}])
@pytest.mark.parametrize(
    "event",
    [off(0.5), control(7, 10, 0.5), control(10, 0, 0.5), control(120, 0, 0.5), (0.5, (0xE0, 0, 0))],
)
def test_nothing_clicks(play, zone, event):
    assert play(zone, on(at=0.0003), (event[0] + 0.0007, event[1])).roughness() < 0.01


@pytest.mark.parametrize("key", [77, 81, 93, 105, 120])
def test_a_high_note_drops_the_partials_that_would_alias(play, key):
    samples = play({}, on(key), waves=[partials(1, 38)]).around(0.5, 0.4)
    spectrum = np.abs(np.fft.rfft(samples * np.blackman(len(samples))))
    peak = spectrum.argmax()
    assert pitch(samples, RATE) == approx(key, abs=0.05)
    assert np.delete(spectrum, range(peak - 30, peak + 30)).max() < spectrum[peak] / 500


@pytest.mark.parametrize(("cents", "centibels"), [(1500, 0), (8000, 200), (12480, 0), (13500, 960)])
def test_the_filter_is_a_biquad(cents, centibels):
    noise = np.random.default_rng(1).normal(0, 9000, 16384).astype(np.float32)
    angle, peak = 2 * np.pi * 8.176 * 2 ** (cents / 1200) / RATE, 10 ** (centibels / 200)
    alpha, cosine = np.sin(angle) / 2**0.5 / peak, np.cos(angle)
    expected = [0, 0]
    for x in np.convolve(noise, [0.5, 1, 0.5])[:-2] * (1 - cosine) / peak**0.5:
        expected.append((x + 2 * cosine * expected[-1] - (1 - alpha) * expected[-2]) / (1 + alpha))
    settings = np.full(128, float(cents)), np.full(128, float(centibels))
    first, state = lowpass(noise[:8192], *settings, 0)
    error = np.concatenate([first, lowpass(noise[8192:], *settings, state)[0]]) - expected[2:]
    assert decibels(error) < decibels(expected) - 55


def test_reverb_is_light_and_wide_and_dies_away(play):
    noise = Wave(np.random.default_rng(1).normal(0, 0.1, 30000), (0, 30000), rate=8000)
    sound = play({}, control(91, 127), on(), off(1), waves=[noise], seconds=3)
    assert -30 < sound.level(1.06) - sound.level(0.9) < -10 and sound.level(2.9) < -100
    assert abs(np.corrcoef(sound.left[-80000:], sound.right[-80000:])[0, 1]) < 0.3


def test_too_many_voices_drop_the_oldest(play):
    quiet = [on(n % 128, 1, 0.1, channel=n // 128) for n in range(MOST_VOICES)]
    assert play({}, on(channel=3), *quiet[1:]).level() > -3
    assert play({}, on(channel=3), *quiet).level() < -30


def busy_events():
    events = [(0, (0xC0, 0)), (0, (0xC1, 48)), (0, (0xC2, 90)), control(64, 127, 0.5)]
    for n in range(24):
        key, channel = 42 + n * 2 % 30, (0, 1, 2, 9)[n % 4]
        events += [on(key, 90, n / 13, channel), (n / 13 + 0.4, (0x80 | channel, key, 0))]
        events += [(n / 11, (0xE1, 0, 60 + n)), (n / 12, (0xB2, 7, 120 - 3 * n))]
    return [*events, control(64, 0, 1.3)]


def test_the_size_of_the_blocks_makes_no_difference():
    whole, small = (render(Sampler(None, False), busy_events(), 2.5, n) for n in (1 << 20, 777))
    assert np.abs(whole).max() > 0.1 and np.abs(whole - small).max() < 0.001


@pytest.mark.parametrize("moment", [0.3, 0.71, 1.2])
def test_a_rewind_undoes_all_that_came_after(moment):
    past = [event for event in busy_events() if event[0] <= moment]
    sampler = Sampler(None, live=True)
    render(sampler, busy_events(), moment + 1, 1024)
    sampler.rewind(RATE)
    expected = render(Sampler(None, False), past, moment + 1)[-RATE:]
    assert np.abs(expected).max() > 0.05 and np.abs(sampler.render(RATE) - expected).max() < 0.001


def test_a_rewind_does_not_wake_a_note_that_has_ended(tmp_path):
    sampler = Sampler(write_font(tmp_path, [[LOOPED | {RELEASE: time(2)}]]), live=True)
    render(sampler, [control(7, 2), on(), off(0.1), control(7, 127, 0.11)], 1, 1024)
    sampler.rewind(RATE // 10)
    assert np.abs(sampler.render(RATE // 10)).max() < 0.01


def test_notes_of_every_family_sound_as_they_do_on_fluidsynth():
    servers.need("fluidsynth")
    keys = (48, 60), (72, 110)
    notes = [Note(0, program, *key) for program in range(0, 120, 8) for key in keys]
    found = compare(bank_path(), [*notes, *(Note(9, 0, key, 100) for key in (36, 38, 46, 76))])
    assert len(found) == 34
    for note, (cents, spectrum, loudness, level) in found.items():
        assert abs(cents) <= 3 and min(spectrum, loudness) > 0.93 and abs(level) < 1.5, note
