import os
from pathlib import Path

import pytest

from abcplay.collection.folders import files_below


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def make(*names):
    for name in names:
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).touch()


def test_files_come_in_name_order_whatever_their_case():
    wanted = ["t/a.abc", "t/B.ABC", "t/c/.hidden.abc", "t/c/z.Abc", "t/d.abc/e.abc", "t/f.abc"]
    make(*wanted, "t/notes.txt", "t/a.abc~", "t/._a.abc", "t/.#a.abc")
    assert files_below("t") == wanted


@pytest.mark.parametrize("path", ["-", "absent.abc", "tune.txt"])
def test_what_is_no_folder_stands_for_itself(path):
    make("tune.txt", "-/a.abc")
    assert files_below(path) == [path]


def test_links_are_followed_once_and_a_loop_ends():
    make("t/a.abc", "t/in/b.abc", "elsewhere/c.abc", "beside.abc")
    links = {"t/in/back": "..", "t/up": "..", "t/self": "self", "t/z.abc": "a.abc"}
    for link, target in (links | {"t/more": "../elsewhere", "t/twice": "../elsewhere"}).items():
        os.symlink(target, link)
    assert files_below("t") == ["t/a.abc", "t/in/b.abc", "t/more/c.abc"]


def test_what_cannot_be_read_is_named_and_the_rest_go_on(monkeypatch):
    make("t/locked/a.abc", "t/z.abc")
    os.mkfifo("t/pipe.abc")
    os.symlink("absent", "t/gone.abc")
    scandir = os.scandir

    def refuse(path):  # permissions would not stop root
        if path == "t/locked":
            raise PermissionError(13, "Permission denied")
        return scandir(path)

    monkeypatch.setattr(os, "scandir", refuse)
    problems = []
    assert files_below("t", problems.append) == ["t/z.abc"]
    assert problems == [
        "t/gone.abc: this is a link to nothing",
        "t/pipe.abc: this is not an ordinary file",
        "t/locked: Permission denied",
    ]
