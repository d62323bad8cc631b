import numpy as np
import pytest
from support.music import sequence_of, tune
from support.takes import RATE, in_a_row, messages_of, sound_of, take_of

from abcplay.listening.inputs.live import MidiInput, SoundInput
from abcplay.listening.listener import Listener
from abcplay.listening.part import Lesson

HEADER = "M:4/4\nL:1/8\nQ:1/4=120"
BODY = '"D"DFAF "G"GBdB|"A"ceAc "D"d2fd|"G"B3A "Em"GFED|"A"EGAc "D"d4|'
TUNE = tune(BODY, HEADER, "D")
TAKE = take_of(TUNE)
STEP = 0.02


class Device:
    name = "a test"

    def __init__(self, events):
        self.events, self.now = list(events), 0

    def read(self):
        come = [event for event in self.events if event[0] <= self.now]
        del self.events[: len(come)]
        return come


class Room:
    """A listener, with a clock that only `run` moves."""

    def __init__(self, input):
        self.device = input.device
        self.listener = Listener(input, lambda: self.device.now)
        self.position = 0

    def run(self, seconds, lesson=None, speed=1):
        for _ in range(round(seconds / STEP)):
            if lesson:
                self.listener.follow(lesson, self.position, speed)
            self.listener.step()
            self.device.now += STEP
            self.position += STEP * speed

    def marked(self, lesson, seconds=8, speed=1):
        marker = self.listener.mark()
        self.run(seconds, lesson, speed)
        marker.end()
        self.run(0.7)
        return marker


def with_sound(sound):
    blocks = np.split(sound, range(160, len(sound), 160))
    return Room(SoundInput(Device(((n + 1) / 100, b) for n, b in enumerate(blocks)), RATE))


def with_microphone(take):
    return with_sound(sound_of(take, seconds=10))


def with_keyboard(take):
    return Room(MidiInput(Device(messages_of(take))))


@pytest.fixture(params=[with_keyboard, with_microphone])
def room_for(request):
    return request.param


def lesson_of(text=TUNE, muted=(0,), **options):
    return Lesson(sequence_of(text, **options), 0, frozenset(muted))


def delayed(take, seconds):
    return [(start + seconds, end + seconds, pitch) for start, end, pitch in take]


def loudspeaker(lesson, seconds=5):
    take = [note[:3] for note in lesson.sounding(0, seconds)]
    return sound_of(delayed(take, 0.08), seconds=seconds) / 4


def faults(marker):
    marks = enumerate(marker.marks)
    return [(index, mark.verdict) for index, mark in marks if mark.verdict != "right"]


@pytest.mark.parametrize(("room_for", "latency"), [(with_keyboard, 0), (with_microphone, 0.27)])
def test_mistakes_are_marked_whatever_the_latency(room_for, latency):
    take = delayed(TAKE, latency)
    take[3] = *take[3][:2], 68
    take[18] = take[18][0] + 0.12, *take[18][1:]
    del take[9]
    marker = room_for(take).marked(lesson_of())
    assert faults(marker) == [(3, "wrong"), (9, "missed"), (18, "late")]
    assert marker.summary.lines[0] == "23 of 26 notes right (88%): 1 wrong, 1 missed, 1 late."
    assert not marker.is_good


def test_marks_come_as_the_notes_do(room_for):
    room = room_for(TAKE)
    marker = room.listener.mark()
    room.run(2.2, lesson_of())
    assert 7 <= len(marker.marks) <= 9
    assert faults(marker) == []
    assert marker.summary is None


def stalled(start, end, lost=(0, 0), sound=None):
    """A microphone whose blocks wait through that time, and of which some never come."""
    room = with_microphone(TAKE) if sound is None else with_sound(sound)
    room.device.events = [
        (end if start < time < end else time, block)
        for time, block in room.device.events
        if not lost[0] < time < lost[1]
    ]
    return room


@pytest.mark.parametrize("stall", [(2, 5), (7, 9.15)], ids=["in the middle", "over the end"])
def test_sound_that_waits_through_a_stall_keeps_its_time(stall):
    room = stalled(*stall)
    marker = room.marked(lesson_of())
    room.run(0.7)
    assert (marker.summary.share, len(marker.marks)) == (1, 26)


@pytest.mark.parametrize("lost", [(2, 2.6), (2, 2.4), (2.2, 2.6)])
def test_sound_that_is_dropped_in_a_stall_is_not_blamed_on_the_learner(lost):
    found = faults(stalled(2, 2.6, lost).marked(lesson_of()))
    assert {verdict for _, verdict in found} == {"unclear"}
    assert {index for index, _ in found} <= {7, 8, 9, 10}


@pytest.mark.parametrize(("muted", "stall"), [((), (0, 1)), ((0,), (1.5, 2.3))])
def test_the_loudspeaker_does_not_pass_for_the_learner_after_a_stall(muted, stall):
    lesson = lesson_of(muted=muted)
    room = stalled(*stall, sound=loudspeaker(lesson))
    waiter, marker = room.listener.wait(lesson, 0), room.listener.mark()
    room.run(3.5, lesson)
    assert {mark.verdict for mark in marker.marks} == {"missed"}
    assert waiter.next == lesson.notes[0]


def test_a_learner_who_is_a_bar_behind_is_not_right():
    assert with_keyboard(delayed(TAKE, 2)).marked(lesson_of()).summary.share < 0.4


def test_a_pause_and_a_change_of_speed_are_followed():
    slower = [(3 + 2 * (start - 1.9), 3 + 2 * (end - 1.9), p) for start, end, p in TAKE[8:]]
    room, lesson = with_keyboard(TAKE[:8] + slower), lesson_of()
    marker = room.listener.mark()
    room.run(1.9, lesson)
    room.run(1.1, lesson, speed=0)
    room.run(12.2, lesson, speed=0.5)
    marker.end()
    room.run(0.7)
    assert (len(marker.marks), faults(marker)) == (26, [])


def test_each_lap_of_a_loop_has_just_its_own_notes():
    bar = delayed(TAKE[8:15], -2)
    room, lesson, markers = with_keyboard(bar + delayed(bar, 2)), lesson_of(), []
    for _ in range(2):
        room.position = 2.01
        markers.append(room.listener.mark())
        room.run(2, lesson)
    markers[-1].end()
    room.run(0.7)
    for marker in markers:
        assert [(mark.note.bar, mark.verdict) for mark in marker.marks] == [(2, "right")] * 7


def test_a_pass_that_is_begun_again_at_once_has_its_first_note():
    room, lesson = with_keyboard(delayed(TAKE, 0.06)), lesson_of()
    room.listener.mark()
    room.run(0.06, lesson)
    room.position = 0
    assert len(room.marked(lesson).marks) == 26


DUET = tune(f"V:1\n{BODY}\nV:2\nD,F,A,F, G,B,DB,|ceAc d2fd|G4 E4|A,4 D4|", HEADER, "D")


@pytest.mark.parametrize(
    "lesson",
    [lesson_of(), lesson_of(DUET), lesson_of(muted=()), lesson_of(muted=(), echo=1)],
    ids=["backing", "a voice that doubles", "the melody itself", "an echo"],
)
def test_the_loudspeaker_never_passes_for_the_learner(lesson):
    room = with_sound(loudspeaker(lesson))
    marker = room.marked(lesson, 4)
    assert {mark.verdict for mark in marker.marks} == {"missed"}
    assert marker.summary.lines[0] == "Nothing was heard of your part."
    assert "use headphones" in room.listener.notice

    room = with_sound(loudspeaker(lesson))
    waiter = room.listener.wait(lesson, 0)
    room.run(3, lesson)
    assert waiter.next == lesson.notes[0]


def test_a_learner_is_heard_over_the_loudspeaker():
    lesson, take = lesson_of(), delayed(TAKE, 0.08)
    take[12] = *take[12][:2], 75
    marker = with_sound(loudspeaker(lesson, 10) + sound_of(take, seconds=10)).marked(lesson)
    assert [index for index, verdict in faults(marker) if verdict != "unclear"] in ([], [12])
    assert marker.marks[12].verdict != "right"
    assert len(faults(marker)) < 13


def test_a_learner_an_octave_down_is_not_taken_off_with_the_loudspeaker():
    lesson, take = lesson_of(), [(start, end, p - 12) for start, end, p in delayed(TAKE, 0.08)]
    marker = with_sound(loudspeaker(lesson, 10) / 2 + sound_of(take, seconds=10)).marked(lesson)
    assert {verdict for _, verdict in faults(marker)} <= {"unclear"}
    assert len(faults(marker)) < 18


def test_with_headphones_nothing_is_advised():
    room = with_microphone(TAKE)
    assert room.marked(lesson_of()).is_good
    assert room.listener.notice == ""


def test_a_port_that_sends_our_own_notes_back_is_no_learner():
    lesson = lesson_of(muted=())
    events = [
        (note.start + 0.01, bytes((0x90 | note.channel, note.pitch, note.velocity)))
        for note in lesson.sounding(0, 8)
    ]
    marker = Room(MidiInput(Device(events))).marked(lesson)
    assert {mark.verdict for mark in marker.marks} == {"missed"}


def test_an_echo_is_listened_for_in_the_gaps():
    lesson = lesson_of(muted=(), echo=2)
    take = delayed(TAKE[:15], 4) + delayed(TAKE[15:], 8)
    marker = with_keyboard(take).marked(lesson, 16)
    assert (len(marker.marks), faults(marker)) == (26, [])


def test_waiting_passes_over_neighbours_and_takes_any_octave(room_for):
    room, lesson = room_for(in_a_row([61, 63, None, 74, 67], 0.5)), lesson_of()
    waiter = room.listener.wait(lesson, 0)
    room.run(1.5)
    assert (waiter.next, waiter.heard) == (lesson.notes[0], 63)
    room.run(0.16)
    assert (waiter.next, waiter.heard) == (lesson.notes[1], None)
    room.run(1)
    assert (waiter.next, waiter.heard) == (lesson.notes[1], 67)


def test_a_repeated_note_has_to_be_played_again(room_for):
    lesson = lesson_of(tune("AAAB|"))
    room = room_for([(0.1, 1.5, 69), (1.55, 2, 69)])
    waiter = room.listener.wait(lesson, 0)
    room.run(1.5)
    assert waiter.next == lesson.notes[1]
    room.run(1.5)
    assert waiter.next == lesson.notes[2]


def tone(pitches, gains=(1, 1, 1, 1, 1)):
    """With a pitch for each sample, and for each harmonic a gain, which may vary likewise."""
    phases = np.cumsum(2 * np.pi * 440 * 2 ** ((pitches - 69) / 12) / RATE)
    sound = sum(0.2 * gain / n * np.sin(n * phases) for n, gain in enumerate(gains, 1))
    return (sound + sound_of([], seconds=len(sound) / RATE)).astype(np.float32)


TIMES = np.arange(RATE) / RATE


def notes_taken(sound, body, seconds=1):
    room, lesson = with_sound(sound), lesson_of(tune(body))
    waiter = room.listener.wait(lesson, 0)
    room.run(seconds)
    return lesson.notes.index(waiter.next)


def test_a_held_note_that_flutters_is_not_played_again():
    flutter = 1 + 0.6 * np.sin(2 * np.pi * 5 * TIMES)
    assert notes_taken(tone(np.full(RATE, 69), (flutter, 1, 1, 1, 1)), "AAAB|") == 1


def test_a_wide_vibrato_is_taken_for_its_middle():
    sound = tone(69 + 0.6 * np.sin(2 * np.pi * 6 * TIMES))
    assert notes_taken(sound, "AB|", 0.2) == 1
    assert notes_taken(sound, "^AB|") == notes_taken(sound, "_AB|") == 0


def test_a_scoop_from_near_the_note_to_its_neighbour_is_not_taken():
    assert notes_taken(tone(np.interp(TIMES, (0.12, 0.15), (69.42, 70))), "AB|") == 0


def test_one_stroke_does_not_both_end_a_loop_and_begin_it():
    room, lesson = with_keyboard([(0.1, 0.5, 69)]), lesson_of(tune("A4|"))
    waiter = room.listener.wait(lesson, 0)
    while waiter.next:
        room.run(STEP)
    waiter = room.listener.wait(lesson, 0)
    room.run(1)
    assert waiter.next == lesson.notes[0]


def test_a_chord_needs_all_its_keys():
    lesson = lesson_of(tune("[CEG]G2|"))
    room = with_keyboard([(0, 3, 60), (0.01, 3, 64), (1.5, 3, 67)])
    waiter = room.listener.wait(lesson, 0)
    room.run(1.4)
    assert waiter.next == lesson.notes[0]
    room.run(2)
    assert waiter.next == lesson.notes[1]


def test_silence_and_clipping_are_each_named():
    room = with_sound(np.zeros(4 * RATE, np.float32))
    room.run(2)
    assert (room.listener.level, room.listener.notice) == (0, "")
    room.run(2)
    assert "a test gives only silence" in room.listener.notice

    room = with_sound(np.clip(10 * sound_of(TAKE), -1, 1))
    room.run(1)
    assert (room.listener.level, "clipping" in room.listener.notice) == (1, True)
