"""`--identify` and `--doctor --input`, through a real PulseAudio source and a JACK MIDI port."""

import json
import subprocess

import pytest
from support.process import ABCPLAY, PATIENCE, run, running, soundless
from support.takes import SOURCE, keyboard, made_up_book, microphone, take_of

BOOK = made_up_book(12)
# In another key and faster, and round again for a slow machine.
TAKE = [
    (0.7 * (start + 20 * turn), 0.7 * (end + 20 * turn), pitch - 3)
    for turn in range(2)
    for start, end, pitch in take_of(BOOK[6], plain=True)
]


@pytest.fixture
def book(tmp_path):
    (tmp_path / "book.abc").write_text("\n".join(BOOK))
    return tmp_path / "book.abc"


def identifying(book, env, source=SOURCE):
    return running([*ABCPLAY, book, "--identify", "--input", source, "--list", "--json"], env)


def title_found(process):
    out, err = process.communicate(timeout=PATIENCE)
    assert (process.returncode, err) == (0, "")
    return json.loads(out.splitlines()[0])["title"]


def test_a_tune_played_into_a_microphone_is_named(book, pulse):
    with microphone(pulse) as player, identifying(book, pulse.env) as process:
        assert process.stderr.readline().startswith(f"Listening to Monitor of {SOURCE}")
        player.play(TAKE)
        assert title_found(process) == "Tune 7"


def test_a_tune_played_on_a_keyboard_is_named(book, jack):
    with keyboard(jack) as player, identifying(book, jack) as process:
        assert process.stderr.readline().startswith(f"Listening to {SOURCE}:keys")
        player.play(TAKE[:32])
        assert title_found(process) == "Tune 7"


def test_a_silent_microphone_and_then_a_lost_one_are_each_a_line(book, pulse):
    with identifying(book, pulse.env, "mic") as process:
        assert process.stderr.readline().startswith("Listening to the microphone")
        assert "the microphone gives only silence" in process.stderr.readline()
        pulse.process.kill()
        _, err = process.communicate(timeout=PATIENCE)
    assert process.returncode == 1
    assert err == "abcplay: the microphone has stopped giving sound; was it unplugged?\n"


def test_an_input_that_is_not_there_is_a_line(book, pulse):
    outcome = run(book, "--identify", "--list", env=soundless())
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (1, "", 1)
    assert outcome.err.startswith("abcplay: no microphone was found;")
    outcome = run(book, "--identify", "--list", "--input", "absent", env=pulse.env)
    assert outcome.err.startswith("abcplay: no file, MIDI port or audio device matches `absent`")
    assert "\n  Monitor of Null Output\n" in outcome.err


def test_the_doctor_hears_the_input_that_it_is_given(pulse):
    script = f"from abcplay.cli.listening.doctor import try_input; print(try_input({SOURCE!r}))"
    with microphone(pulse) as player:
        player.play(TAKE)
        said = subprocess.check_output([ABCPLAY[0], "-c", script], env=pulse.env, text=True)
    assert said.startswith(f"Monitor of {SOURCE} gives sound")
