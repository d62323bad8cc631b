"""Keys, saves and ramps."""

import os

import pytest

from abcplay.cli.live.terminal import name_keys, name_windows_keys
from abcplay.cli.watch import Watcher
from abcplay.setlist import values


def test_keys_have_the_same_names_on_every_system():
    names = ["space", "q", "left", "up", "["]
    assert name_keys(" Q\x1b[D\x1b[15~\x1bOA[") == names
    assert name_keys("\x1b[H\x1b[1~") == ["home", "home"]
    assert name_windows_keys(" Q\xe0K\0;\0H[") == names


def test_a_save_counts_once_and_only_when_it_is_complete(tmp_path):
    path = tmp_path / "a.abc"
    path.write_text("one")
    seconds = iter(range(100))
    watcher = Watcher([str(path)], lambda: next(seconds))

    def looks():
        return [watcher.was_saved() for _ in range(3)]

    assert looks() == [False] * 3
    os.rename(path, tmp_path / "a.abc~")
    assert looks() == [False] * 3
    path.write_text("two")
    assert looks() == [False, True, False]


@pytest.mark.parametrize(
    ("text", "speeds"),
    [
        ("60:80:10", (60, 70, 80)),
        ("60:75:10", (60, 70, 75)),
        ("90:70:20", (90, 70)),
        ("70:70:5", (70,)),
    ],
)
def test_ramps(text, speeds):
    assert values.READERS["ramp"](text) == speeds
