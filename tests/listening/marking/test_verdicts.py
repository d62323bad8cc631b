import numpy as np
import pytest
from support.music import sequence_of, tune
from support.takes import RATE, sound_of, take_of

from abcplay.listening.marking.verdicts import mark_notes
from abcplay.listening.notes import HeardNote
from abcplay.listening.part import Lesson
from abcplay.listening.pitch.hearing import Hearing

HEADER = "M:4/4\nL:1/8\nQ:1/4=120"
REEL = tune("DFAF GBdB|ceAc d2fd|B3A GFED|EFGA BcdB|AFDF G2E2|D8|", HEADER, "D")
TAKE = take_of(REEL)


def from_midi(take):
    return sorted(HeardNote(*note) for note in take)


def from_sound(take):
    settled, unsettled = Hearing(RATE).feed(sound_of(take))
    return settled + unsettled


@pytest.fixture(params=[from_midi, from_sound])
def hear(request):
    return request.param


def faults(heard, text=REEL, **options):
    """The index of each note that is not right, and why."""
    part = Lesson(sequence_of(text, **options), 0).notes
    marks = mark_notes(part, heard, is_live=False).marks
    assert [mark.note for mark in marks if mark.verdict != "extra"] == part
    return [(part.index(mark.note), mark.verdict) for mark in marks if mark.verdict != "right"]


def replaced(index, *notes, take=TAKE):
    return [*take[:index], *notes, *take[index + 1 :]]


def timed(warp, take=TAKE):
    return [(warp(start), warp(end), pitch) for start, end, pitch in take]


@pytest.mark.parametrize(
    "warp",
    [
        lambda t: t,
        lambda t: 3 + 2.5 * t,
        lambda t: 0.55 * t,
        lambda t: t - 0.012 * t * t,
        lambda t: t // 0.5 * 0.5 + (t % 0.5 * 1.4 if t % 0.5 < 0.25 else 0.2 + t % 0.5 * 0.6),
    ],
    ids=["as written", "slow", "fast", "speeding up", "swung"],
)
def test_a_take_without_mistakes_has_any_tempo_or_swing(hear, warp):
    assert faults(hear(timed(warp))) == []


def test_a_hornpipe_may_be_played_straight(hear):
    assert faults(hear(TAKE), REEL, swing=3) == []


@pytest.mark.parametrize("shift", [-12, 12, 24])
def test_any_octave_will_do(hear, shift):
    assert faults(hear([(start, end, pitch + shift) for start, end, pitch in TAKE])) == []


@pytest.mark.parametrize("cents", [-48, -30, 25, 45])
def test_an_instrument_may_be_a_little_off_and_a_semitone_is_still_wrong(cents):
    take = replaced(5, (*TAKE[5][:2], TAKE[5][2] - 1))
    assert faults(from_sound([(a, b, pitch + cents / 100) for a, b, pitch in take])) == [
        (5, "wrong")
    ]


def test_a_singer_may_sink():
    assert faults(from_sound([(a, b, pitch - a / 14) for a, b, pitch in TAKE])) == []


@pytest.mark.parametrize("index", [0, 6, 12, len(TAKE) - 1])
def test_a_wrong_note(hear, index):
    start, end, pitch = TAKE[index]
    assert faults(hear(replaced(index, (start, end, pitch + 1)))) == [(index, "wrong")]


def test_a_wrong_note_that_is_the_same_as_its_neighbour(hear):
    for neighbour in 9, 11:
        take = replaced(10, (*TAKE[10][:2], TAKE[neighbour][2]))
        assert faults(hear(take)) == [(10, "wrong")]


@pytest.mark.parametrize("index", [0, 6, 15, len(TAKE) - 1])
def test_a_missed_note(hear, index):
    assert faults(hear(replaced(index))) == [(index, "missed")]


def test_an_extra_note_follows_the_one_before_it(hear):
    start, end, pitch = TAKE[12]
    take = replaced(12, (start, start + 0.24, pitch), (start + 0.25, end, pitch - 3))
    assert faults(hear(take)) == [(12, "extra")]


def test_a_late_note_and_an_early_one(hear):
    take = replaced(6, (TAKE[6][0] + 0.12, *TAKE[6][1:]))
    take[15:17] = (TAKE[15][0], TAKE[15][1] - 0.12, 71), (TAKE[16][0] - 0.12, *TAKE[16][1:])
    assert faults(hear(take)) == [(6, "late"), (16, "early")]


def test_a_stop_makes_one_note_late_and_a_breath_none(hear):
    assert faults(hear(timed(lambda t: t + (t >= TAKE[6][0])))) == [(6, "late")]
    assert faults(hear(timed(lambda t: t + 0.6 * (t >= TAKE[16][0])))) == []


def test_cuts_are_forgiven_on_the_beat_or_before_it(hear):
    take = []
    for n, (start, end, pitch) in enumerate(TAKE):
        at = start - 0.05 * (n % 2)
        cut = [(at, at + 0.05, pitch + 3), (at + 0.05, end - 0.03, pitch)]
        take += cut if n % 3 == 1 else [(start, end - 0.03, pitch)]
    assert faults(hear(take)) == []


def test_a_roll_is_forgiven_where_none_is_written(hear):
    start = TAKE[15][0]
    times = [start + at for at in (0, 0.25, 0.35, 0.5, 0.6, 0.72)]
    roll = zip(times, times[1:], (71, 73, 71, 69, 71), strict=False)
    assert faults(hear(replaced(15, *roll))) == []


def test_written_ornaments_may_be_played_or_left_out(hear):
    text = tune("{g}A2 TB4 ~d2|{ed}c2 PA2 ME2 !turn!F2|GABc d4|", HEADER, "D")
    sequence = sequence_of(text)
    second = 2 * sequence.ticks_per_quarter
    played = [(on / second, off / second, p) for on, off, _, p, _, _ in sequence.tracks[0].notes]
    assert len(played) > 25
    assert faults(hear(played), text) == faults(hear(take_of(text)), text) == []


def test_repeated_notes_are_right_even_if_they_run_together():
    text = tune("DFAA AAGF|EEFG B2BB|AFDD D4|", HEADER, "D")
    take = take_of(text)
    assert faults(from_sound([(a, a + (b - a) / 0.9, pitch) for a, b, pitch in take]), text) == []


def test_time_tells_which_repeated_note_was_missed(hear):
    text = tune("DFAA AAGF|EEFG B2BB|AFDD D4|", HEADER, "D")
    assert faults(hear(replaced(4, take=take_of(text))), text) == [(4, "missed")]


def test_a_repeat_that_is_skipped_leaves_the_rest_right(hear):
    parts = "DFAF GBdB|ceAc d2fd", "B3A GFED|EFGA D4"
    text = tune("|:{}:|{}|]".format(*parts), HEADER, "D")
    found = faults(hear(take_of(tune("{}|{}|]".format(*parts), HEADER, "D"))), text)
    assert [index for index, _ in found] == list(range(15, 30))
    assert {verdict for _, verdict in found[2:-2]} == {"missed"}


def test_a_take_may_stop_early_or_go_round_again(hear):
    assert faults(hear(TAKE[:20])) == [(n, "missed") for n in range(20, len(TAKE))]
    assert faults(hear(TAKE + timed(lambda t: t + 13))) == []


def test_a_left_hand_is_no_mistake_but_a_key_that_is_bumped_is():
    left_hand = [(at, at + 0.9, pitch) for at in range(12) for pitch in (38, 45)]
    assert faults(from_midi(TAKE + left_hand)) == []
    assert faults(from_midi([*TAKE, (*TAKE[12][:2], TAKE[12][2] + 2)])) == [(12, "extra")]


def test_any_note_of_a_chord_will_do_and_so_will_all():
    text = tune("[DFA]2 E2 [GB]2 [Ac]2|d8|", HEADER, "D")
    lowest = [(n / 2, n / 2 + 0.4, pitch) for n, pitch in enumerate((62, 64, 67, 69, 74))]
    assert faults(from_midi(lowest), text) == []
    assert faults(from_midi([*lowest, (0, 0.4, 66), (0, 0.4, 69), (1, 1.4, 71)]), text) == []


def test_a_note_that_is_drowned_by_a_noise_is_not_blamed():
    sound = sound_of(replaced(6))
    noise = sound[int(TAKE[6][0] * RATE) : int(TAKE[7][0] * RATE)]
    noise += np.random.default_rng(0).normal(0, 0.3, len(noise))
    settled, unsettled = Hearing(RATE).feed(sound)
    assert faults(settled + unsettled) == [(6, "unclear")]


def test_a_sound_that_could_be_the_written_note_is_not_blamed():
    heard = from_sound(TAKE)
    fits = [0.4 if n in (TAKE[6][2] % 12, 7) else 0 for n in range(12)]
    heard[6] = heard[6]._replace(pitch=67, fits=tuple(fits))
    assert faults(heard) == [(6, "unclear")]


QUARTERS = tune("D2F2 A2d2|B2G2 E2A2|F2D2 A2d2|D8|", "M:4/4\nL:1/8\nQ:1/4=180", "D")


@pytest.mark.parametrize(("filled", "extras"), [((1,), [1]), ((1, 4, 5, 8), [])])
def test_a_note_on_the_way_is_a_stumble_once_and_a_decoration_as_a_habit(filled, extras):
    take, between = [], {1: 67, 4: 69, 5: 66, 8: 64}
    for index, (start, end, pitch) in enumerate(take_of(QUARTERS)):
        notes = [(start, start + 0.18, pitch), (start + 0.18, start + 1 / 3, between.get(index))]
        take += notes if index in filled else [(start, end, pitch)]
    assert faults(from_sound(take), QUARTERS) == [(index, "extra") for index in extras]


@pytest.mark.parametrize(("drone", "found"), [(0.7, []), (0, [(3, "extra")])])
def test_a_drone_that_outlasts_a_note_is_not_extra(drone, found):
    take = take_of(QUARTERS, speed=50)
    start, end, pitch = take[3]
    melody = sound_of(replaced(3, (start, start + 0.3, pitch), (start + 0.3, end, 67), take=take))
    settled, unsettled = Hearing(RATE).feed(
        melody + drone * sound_of([(start, start + 0.3, 67)], seconds=20)[: len(melody)]
    )
    assert faults(settled + unsettled, QUARTERS) == found
