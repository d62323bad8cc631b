"""Standard error that takes nothing."""

import subprocess

import pytest
from support.process import ABCPLAY, PATIENCE, soundless

WITH_WARNING = b"X:1\nT:Slip\nK:C\nCD?EF|\n"


def run_with_full_stderr(*words, input=WITH_WARNING, env=None):
    with open("/dev/full", "wb") as full:
        done = subprocess.run(
            [*ABCPLAY, "-", *map(str, words)],
            input=input,
            env=env or soundless(),
            stdout=subprocess.PIPE,
            stderr=full,
            timeout=PATIENCE,
        )
    return done.returncode, done.stdout.decode()


@pytest.mark.parametrize(("name", "opening"), [("a.mid", b"MThd"), ("a.wav", b"RIFF")])
def test_a_tune_with_a_warning_is_still_written(tmp_path, name, opening):
    assert run_with_full_stderr("-o", tmp_path / name) == (0, f"Wrote {tmp_path / name}\n")
    assert (tmp_path / name).read_bytes().startswith(opening)


def test_so_is_a_book_whose_warnings_overflow_the_buffer(tmp_path):
    assert run_with_full_stderr("-o", f"{tmp_path}/", input=WITH_WARNING * 300)[0] == 0
    assert len(list(tmp_path.iterdir())) == 300


def test_every_tune_is_still_played(recorder):
    words = "-q", "-p", "recorder", "--speed", 900
    book = WITH_WARNING + b"\nX:2\nK:C\n\n" + WITH_WARNING
    assert run_with_full_stderr(*words, input=book, env=recorder.env) == (1, "")
    recorder.wait(lambda: recorder.struck() == [60, 62, 64, 65] * 2)


def test_the_exit_status_still_tells():
    assert run_with_full_stderr("--check") == (1, "Checked 1 tune: 1 warning\n")
    assert run_with_full_stderr("--no-such-option") == (2, "")
