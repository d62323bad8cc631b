import os
import sys
from functools import partial

import pytest
from support import work
from support.process import run, soundless, two_workers

from abcplay.errors import AbcplayError
from abcplay.workers.process import Died, Process


def test_a_process_keeps_running_after_an_error_and_starts_again_after_a_death():
    with Process(partial, os.kill) as process:
        with pytest.raises(AbcplayError, match="a fault in abcplay"):
            process.ask("no number")
        first = process.pid
        assert process.ask(first, 0) is None and process.pid == first
        with pytest.raises(Died):
            process.ask(first, 9)
        assert process.ask(os.getpid(), 0) is None and process.pid != first
    with pytest.raises(Died):
        process.ask(os.getpid(), 0)


def test_nothing_is_imported_from_the_current_folder(tmp_path, monkeypatch):
    for name in "signal", "pickle", "queue", "sitecustomize":
        (tmp_path / f"{name}.py").write_text("open('ran', 'w')")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", ["", str(tmp_path), *sys.path])
    with Process(partial, work.square) as process:
        assert process.ask(3)[0] == 9
    assert not (tmp_path / "ran").exists()


def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        f"{two_workers('spawn')}\nprint('once')\nprint(*pool.each_result(abs, [-1, -2], 2, 1))"
    )
    assert run(command=[sys.executable, script], env=soundless()) == (0, "once\n1 2\n", "")
