import pytest
from support.music import hear, sequence_of, tune

import abcplay
from abcplay.performance.timeline import Timeline


def onsets(text, **options):
    return " ".join(
        f"{note.pitch}@{note.start}" for note in hear(text, plain=True, **options).track("1")
    )


@pytest.mark.parametrize(
    ("body", "options", "heard", "quarters"),
    [
        ("C4|D4|E4|", {"echo": 2}, "60@0 62@4 64@16", 24),
        ("G|C3A|D3|", {"echo": 1}, "67@0 60@1 69@8 62@9", 16),
        ("G|C4|D3|", {"echo": 1}, "67@0 60@1 62@9", 16),
        ("G4|C3||A|D2z/B/c|E3|", {"echo": 1}, "67@0 60@8 69@15 62@16 71@37/2 72@23 64@24", 31),
        ("G|C2(3DEF|A3|", {"echo": 1}, "67@0 60@1 62@3 64@11/3 65@13/3 69@9", 16),
        ("|:G|C3:|", {"echo": 1}, "67@0 60@1 67@8 60@9", 16),
        ("G|C4|D3A|E3B|F3|", {"echo": 1, "bars": (2, 3)}, "62@0 69@7 64@8 71@11", 16),
        ("G|C3|", {"echo": 4, "times": 2}, "67@0 60@1 67@8 60@9", 16),
    ],
)
def test_each_phrase_takes_its_pickup_and_leaves_its_time(body, options, heard, quarters):
    assert onsets(body, **options) == heard
    sequence = sequence_of(body, **options)
    assert sequence.length == quarters * sequence.ticks_per_quarter


@pytest.mark.parametrize(
    ("body", "downbeat", "gap", "beats"),
    [('G|"C"C4|C3A|"G"D3|', 1, range(8, 16), 24), ('"C"C4|C3||A|"G"D3|', 0, range(7, 15), 23)],
)
def test_only_the_metronome_sounds_in_a_gap(body, downbeat, gap, beats):
    heard = hear(tune(body, key="HP"), echo=2, metronome=True)
    clicks = heard.track("Metronome")
    assert [click.start for click in clicks] == list(range(beats))
    assert [click.start for click in clicks if click.pitch == 76] == list(range(downbeat, beats, 4))
    others = [note for note in heard.notes if note not in clicks]
    assert {"1", "Bass", "Chords", "Drone"} == {note.track for note in others}
    assert [n for n in others if n.start < gap.stop and n.start + n.length > gap.start] == []


def test_a_gap_has_the_tempos_of_its_phrase_and_a_ramp_applies():
    text = tune("C4|[Q:1/4=60]D4|", "M:4/4\nL:1/4\nQ:1/4=120")
    assert hear(text, echo=2).tempos() == [(0, 120), (4, 60), (8, 120), (12, 60)]
    assert sequence_of(text, echo=2, ramp=(50, 100)).seconds() == pytest.approx(36)


def test_words_pedal_and_turns_follow_the_phrases():
    text = "!ped!C4|D4|\nw:one two"
    heard = hear(text, echo=1)
    assert (heard.lyrics(), heard.controls(64)) == ("one@0 two@8", "127@0 0@4 127@8 0@12")
    timeline = Timeline(sequence_of(text, echo=1))
    assert [timeline.turn_at(480 * beat) for beat in (0, 4, 8, 15)] == ["listen", "your turn"] * 2


def test_the_library_takes_echo_verse_and_volume():
    (piece,) = abcplay.parse(tune("C4|\nw:one\nw:two", "M:4/4\nL:1/4\nQ:1/4=60"))
    performance = abcplay.perform(piece, echo=1, verse=2, volume={"1": 50})
    messages = [*performance.to_midi()]
    assert performance.seconds == 8
    assert [m.text for m in messages if m.type == "lyrics"] == ["two "]
    assert [m.value for m in messages if m.is_cc(7)] == [50]
    for options in {"echo": 0}, {"echo": 1.5}, {"verse": 3}, {"volume": {"1": 900}}:
        with pytest.raises(abcplay.AbcplayError):
            abcplay.perform(piece, **options)
