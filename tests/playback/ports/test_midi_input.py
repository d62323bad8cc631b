from abcplay.playback.ports.midi_input import timed_messages


def test_keys_that_are_struck_during_a_stall_keep_their_times():
    now, queued = [0], []
    # At each look: the time, and the seconds from each message to the one before.
    looks = [(1, [0]), (2, []), (5, [1.5, 0.5, 1]), (6, []), (7, [99]), (8, []), (9, [0])]

    def rest():
        if not looks:
            return True
        now[0], gaps = looks.pop(0)
        queued.extend(([0x90, 60, 64], gap) for gap in gaps)
        return False

    timed = timed_messages(lambda: queued and queued.pop(0), rest, lambda: now[0])
    assert [time for time, _ in timed] == [1, 2.5, 3, 4, 7, 8]
