import pytest
from support.process import SAMPLES

from abcplay.cli.commands import output


@pytest.fixture
def bug(monkeypatch):
    monkeypatch.setattr(output, "export_tunes", lambda *arguments: {}["\x1b[2J"])


def test_a_bug_is_owned_in_one_line(cli, bug, monkeypatch):
    monkeypatch.delenv("ABCPLAY_DEBUG")
    status, _, err = cli(SAMPLES / "reel.abc", "-o", "reel.mid")
    assert (status, err.count("\n")) == (1, 1)
    assert "a fault in abcplay" in err and "KeyError" in err and "ABCPLAY_DEBUG=1" in err
    assert "\x1b" not in err


def test_the_traceback_of_a_bug_is_shown_on_request(cli, bug):
    status, _, err = cli(SAMPLES / "reel.abc", "-o", "reel.mid")
    assert status == 1
    assert "a fault in abcplay" in err and "Traceback" in err and "test_errors.py" in err
