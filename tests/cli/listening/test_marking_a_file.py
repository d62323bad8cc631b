import json
from pathlib import Path

import pytest
from support.takes import in_a_row, take_of, write_midi, write_sound

BODY = "DFAF GBdB|ceAc d2fd|B3A GFED|EFGA BcdB|AFDF G2E2|Dd-d2 D4|"
TUNE = f"X:1\nT:Trial\nM:4/4\nL:1/8\nQ:1/4=120\nK:D\n{BODY}\n"
TAKE = take_of(TUNE, plain=True)


@pytest.fixture
def listen(cli):
    def run(take, *more, text=TUNE, write=write_midi):
        Path("a.abc").write_text(text)
        return cli(
            "a.abc",
            "--listen",
            "--input",
            write(Path("take.wav" if write is write_sound else "take.mid"), take),
            *more,
        )

    return run


def with_mistakes():
    take = [*TAKE]
    take[9] = *take[9][:2], 77
    take[12:13] = (3, 3.24, 74), (3.25, 3.48, 71)
    del take[16]
    take[27] = *take[27][:2], 70
    return take


@pytest.mark.parametrize("write", [write_midi, write_sound])
def test_the_report_gives_the_share_the_bars_and_each_mistake(listen, write):
    assert listen(with_mistakes(), write=write) == (
        0,
        "35 of 38 notes right (92%): 2 wrong, 1 missed, 1 extra.\n"
        "Work on bars 2-4.\n"
        "  bar 2 (line 7, column 12): F5 for E5\n"
        "  bar 2 (line 7, column 16): an extra B4 after D5\n"
        "  bar 3 (line 7, column 21): B4 missed\n"
        "  bar 4 (line 7, column 37): A#4 for D5\n",
        "abcplay: for your repertoire, the marks suggest: abcplay a.abc --review hard\n",
    )


def test_a_slip_in_a_repeat_is_listed_once_with_its_times(listen):
    text = TUNE.replace(BODY, "|:DFAF GBdB:|ceAc d2fd|B3A GFED|EFGA BcdB|")
    take = take_of(text, plain=True)[:24]  # and the rest is not played, which is no slip
    for index in 2, 10, 13:
        take[index] = *take[index][:2], 70
    assert listen(take, text=text).out.splitlines()[3:] == [
        "  bar 1 (line 7, column 5), both times: A#4 for A4",
        "  bar 1 (line 7, column 9), time 2 of 2: A#4 for B4",
    ]


def test_json_has_a_row_for_each_note_and_each_extra(listen):
    status, out, _ = listen(with_mistakes(), "--json")
    rows = [*map(json.loads, out.splitlines())]
    assert (status, [row["note"] for row in rows]) == (0, [*range(1, 14), *range(13, 39)])
    place = {"note": 13, "bar": 2, "line": 7, "column": 16}
    assert rows[12] == place | {"written": 74, "heard": 74, "verdict": "right"}
    assert rows[13] == place | {"written": None, "heard": 71, "verdict": "extra"}
    assert [rows[16][key] for key in ("written", "heard", "verdict")] == [71, None, "missed"]


def test_a_passage_and_a_voice_can_be_chosen(listen):
    text = TUNE.replace(BODY, f"V:1\n{'A8|' * 6}\nV:2\n{BODY}")
    outcome = listen(TAKE[8:21], "--solo", "2", "--bars", "2-3", text=text)
    assert outcome.out == "13 of 13 notes right (100%).\n"


def test_bars_that_were_left_out_over_a_repeat_are_named_forwards(listen):
    text = TUNE.replace(BODY, "|:DFAF GBdB|ceAc d2fd|B3A GFED:|EFGA BcdB|AFDF G2E2|")
    take = take_of(text, plain=True)
    assert "in bars 1-3.\n" in listen(take[:15] + take[29:], text=text).out


def test_what_was_not_tried_is_not_counted(listen):
    assert listen(TAKE[:15]).out == (
        "15 of 15 notes right (100%).\nNot played, and not counted: 23 notes, in bars 3-6.\n"
    )


def test_the_channel_with_the_part_is_found(listen):
    def with_chords(path, take):
        return write_midi(path, in_a_row([86, 90] * 20), take)

    assert listen(TAKE, write=with_chords).out == "38 of 38 notes right (100%).\n"


def test_another_key_is_named(listen):
    lower = [(start, end, pitch - 3) for start, end, pitch in TAKE]
    assert listen(lower).out == (
        "This take is 3 semitones below the part. To mark it in that key, add --transpose -3.\n"
    )
    assert listen(lower, "--transpose", "-3").out.startswith("38 of 38")


def test_another_tune_gets_no_praise(listen):
    outcome = listen(in_a_row([60 + n * n % 11 for n in range(40)]))
    assert outcome.out.startswith("Little of this take is like the part.")


def test_a_book_needs_a_tune_to_be_chosen(listen):
    outcome = listen(TAKE, text=f"{TUNE}\n{TUNE}")
    assert (outcome.status, "choose one with --tune" in outcome.err) == (1, True)


def test_a_part_from_a_midi_file_has_no_line_to_name(cli):
    part, take = write_midi("part.mid", TAKE), write_midi("take.mid", with_mistakes())
    assert "\n  bar 2: F5 for E5\n" in cli(part, "--listen", "--input", take).out


def test_the_marks_suggest_a_review_that_can_be_typed(listen, cli):
    command = listen(TAKE).err.partition("suggest: abcplay ")[2].split()
    assert command[1:] == ["--review", "easy"] and "is next due" in cli(*command).out
    assert not listen(TAKE, "--json").err
