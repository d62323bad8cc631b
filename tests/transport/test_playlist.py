"""Building a set, and changing it while it plays."""

from support.bench import Bench

from abcplay.errors import AbcplayError
from abcplay.transport.commands import (
    Action,
    AddToSet,
    ChooseTune,
    Load,
    MoveInSet,
    RemoveFromSet,
    RepeatInSet,
    StepTune,
)


def test_a_set_is_built_ordered_and_played():
    bench = Bench("C4|", "D4|", "E4|")
    first, second, third = bench.tunes
    steps = [AddToSet(first), AddToSet(third), AddToSet(second), AddToSet(first)]
    steps += [MoveInSet(2, -1), RemoveFromSet(1), RepeatInSet(3, 2), RepeatInSet(2, 0)]
    bench.run(*((0.5, step) for step in steps), (1, Action.PLAY_SET))
    assert bench.notes() == "60@0 64@1 62@5 62@9 60@13"
    state = bench.state_at(10)
    assert (
        state.in_hand.entries == ((third, 1, 2), (second, 2, 3), (first, 1, 4))
        and state.number == 1
    )
    assert state.tune is second and "times must be from 1" in state.notice[1]


def test_a_change_to_the_set_that_plays_keeps_the_place():
    bench = Bench("C2D2|", "E4|", "F4|", is_set=True)
    bench.run(
        (1, MoveInSet(1, 1)), (1.5, RepeatInSet(1, 2)), (9, ChooseTune(0)), (10, RemoveFromSet(2))
    )
    assert bench.notes() == "60@0 62@2 60@4 62@6 65@8 64@9 60@10 62@12 60@14 62@16 65@18"


def test_rows_that_are_removed_before_the_list_is_redrawn_are_the_ones_that_were_meant():
    bench = Bench("C4|", "D4|", "E4|", is_set=True, delay=0.3)
    bench.run(*((1, RemoveFromSet(id)) for id in (1, 2, 2)))
    assert [entry.tune.title for entry in bench.state_at(2).in_hand.entries] == ["Tune 3"]


def test_a_long_list_is_read_only_as_it_is_played():
    bench = Bench("C4|", "D4|")

    class Matches:
        def __len__(self):
            return 10**6

        def __getitem__(self, number):
            if number == 501:
                raise AbcplayError("it has gone")
            return bench.tunes[number % 2]

    bench.transport.stays_at_end = True
    bench.run((1, Load(Matches(), 499)), *((time, StepTune(1)) for time in (2, 3, 4)), until=5)
    assert [note[:2] for note in bench.notes().split()] == ["60", "62", "60", "60"]
    assert bench.state_at(3.5).refusal == "it has gone"
