"""What differs on Windows, with its name and its answers put in place of this system's."""

import errno
import io
import os
import runpy
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from abcplay.cli import arguments, main, windows
from abcplay.cli.live import terminal
from abcplay.errors import AbcplayError
from abcplay.export import atomic

WINDOWS = SimpleNamespace(platform="win32")


def as_on_windows(module, monkeypatch):
    """The names that a module would define there."""
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "win32")
        return SimpleNamespace(**runpy.run_path(module.__file__))


def test_wildcards_are_expanded_in_name_order_and_only_on_windows(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    os.mkdir("old [1]")
    for name in ("b.abc", "C.abc", "a.abc", "a.mid", "._a.abc", "old [1]/d.abc", "w?.x", "wx.x"):
        Path(name).touch()
    given = ("*.abc", "-", "old [1]/?.abc", "*.txt", "w?.x", "[ab].abc")
    assert arguments.read_arguments([*given]).selection.files == given
    monkeypatch.setattr(arguments, "sys", WINDOWS)
    assert arguments.read_arguments([*given]).selection.files == (
        *("a.abc", "b.abc", "C.abc"),
        *("-", "old [1]/d.abc", "*.txt", "w?.x", "[ab].abc"),
    )


def test_a_pipe_gets_utf_8_unless_the_user_has_chosen(monkeypatch):
    def written():
        stream = io.TextIOWrapper(io.BytesIO(), "cp1252", "replace", write_through=True)
        as_on_windows(windows, monkeypatch).prepare_stream(stream)
        stream.write("Łódź")
        return stream.buffer.getvalue()

    monkeypatch.delenv("PYTHONIOENCODING", raising=False)
    assert written() == "Łódź".encode()
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    assert written() == b"?\xf3d?"


def test_a_reader_that_leaves_is_no_error(monkeypatch):
    closed = OSError(errno.EINVAL, "Invalid argument")
    assert not main._is_broken_pipe(closed)
    monkeypatch.setattr(main, "sys", WINDOWS)
    assert main._is_broken_pipe(closed)
    assert not main._is_broken_pipe(OSError(errno.EINVAL, "Invalid argument", "a?.mid"))


def test_a_letter_with_the_code_of_an_arrows_prefix_does_not_wait_for_more(monkeypatch):
    typed = [b"\xe0", b"K", b"q", b"\xe0"]
    console = SimpleNamespace(kbhit=lambda: bool(typed), getch=lambda: typed.pop(0))
    monkeypatch.setitem(sys.modules, "msvcrt", console)
    assert as_on_windows(terminal, monkeypatch).Terminal().keys() == ["left", "q", "à"]


@pytest.mark.parametrize(("refusals", "content"), [(2, "new"), (9, "old")])
def test_a_file_that_another_program_holds(tmp_path, monkeypatch, refusals, content):
    replace, pauses = os.replace, []

    def refusing(draft, target):
        if len(pauses) < refusals:
            raise PermissionError(errno.EACCES, "Access is denied", draft, None, target)
        replace(draft, target)

    monkeypatch.setattr(atomic, "sys", WINDOWS)
    monkeypatch.setattr(atomic, "time", SimpleNamespace(sleep=pauses.append))
    monkeypatch.setattr(os, "replace", refusing)
    (tmp_path / "a.wav").write_text("old")
    try:
        with atomic.replacing(f"{tmp_path}/a.wav") as file:
            file.write(b"new")
    except AbcplayError as error:
        assert content == "old" and "another program has it open" in str(error)
    else:
        assert content == "new"
    assert [path.read_text() for path in tmp_path.iterdir()] == [content]


def test_a_path_that_is_too_long_is_called_so(tmp_path, monkeypatch):
    monkeypatch.setattr(atomic, "sys", WINDOWS)
    path = os.path.join(tmp_path, "a" * 200, "b" * 60 + ".mid")
    with pytest.raises(AbcplayError, match="only 259 characters"), atomic.replacing(path):
        pass


def test_files_are_told_apart_on_a_drive_that_numbers_none(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(os, "stat", lambda path: SimpleNamespace(st_dev=7, st_ino=0))
        tune, same, other = map(atomic.identity, ("a.abc", "./a.abc", "a.mid"))
    assert tune == same != other
