import os
import re
import signal
import subprocess
import sys
import threading
from pathlib import Path

import pytest
from support.drawings import musicxml
from support.process import wait_for

import abcplay
from abcplay.engraving import svg
from abcplay.engraving.svg import Engraver
from abcplay.workers import process

SCALE = musicxml("C D E F |")


@pytest.mark.parametrize("debug", ["", "1"])
def test_a_bug_in_the_worker_is_not_blamed_on_verovio(monkeypatch, debug):
    monkeypatch.setenv("ABCPLAY_DEBUG", debug)
    with Engraver() as engraver:
        with pytest.raises(abcplay.AbcplayError, match="a fault in abcplay") as raised:
            engraver.svg(b"<score-partwise")
        assert ("Traceback" in str(raised.value)) == bool(debug)
        assert engraver.svg(SCALE)


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("import os; os._exit(1)", "crashed"),
        ("import time; time.sleep(60)", "not finish"),
    ],
)
def test_after_a_crash_or_a_hang_the_next_call_has_a_new_worker(monkeypatch, code, message):
    monkeypatch.setattr(process, "COMMAND", [sys.executable, "-c", code])
    monkeypatch.setattr(svg, "PATIENCE", 0.2 if "sleep" in code else 20)
    with Engraver() as engraver:
        with pytest.raises(abcplay.AbcplayError, match=message):
            engraver.svg(SCALE)
        monkeypatch.undo()
        assert engraver.svg(SCALE)


def test_closing_frees_a_thread_that_waits(monkeypatch, tmp_path):
    asked = tmp_path / "asked"
    code = (
        f"import sys, time; sys.stdin.buffer.read(999); open({str(asked)!r}, 'w'); time.sleep(60)"
    )
    monkeypatch.setattr(process, "COMMAND", [sys.executable, "-c", code])
    engraver = Engraver()

    def close():
        wait_for(asked.exists)
        engraver.close()

    threading.Thread(target=close).start()
    with pytest.raises(abcplay.AbcplayError, match="crashed"):
        engraver.svg(SCALE)


def test_without_verovio_the_message_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "verovio", None)
    with pytest.raises(abcplay.AbcplayError, match=re.escape('pip install ".[all]"')):
        Engraver()


def test_a_verovio_that_does_not_load_is_a_message(monkeypatch, tmp_path):
    (tmp_path / "verovio.py").write_text("raise ImportError('no libstdc++')")
    monkeypatch.syspath_prepend(tmp_path)
    with Engraver() as engraver, pytest.raises(abcplay.AbcplayError, match="load: no libstdc"):
        engraver.svg(SCALE)


def state_of(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0]
    except OSError:
        return "gone"


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_the_worker_is_quiet_yields_and_ignores_ctrl_c(capfd):
    with Engraver() as engraver:
        engraver.svg(SCALE)
        worker = engraver.pid
        os.kill(worker, signal.SIGINT)
        engraver.svg(SCALE)
        assert engraver.pid == worker
        assert os.getpriority(os.PRIO_PROCESS, worker) == min(os.nice(0) + 10, 19)
    assert state_of(worker) == "gone"
    assert capfd.readouterr() == ("", "")


BUSY_VEROVIO = """
import ctypes, os
LOG_OFF = 0
def enableLog(level):
    open(os.path.join(os.path.dirname(__file__), "pid"), "w").write(str(os.getpid()))
    ctypes.PyDLL(None).sleep(60)  # holding the interpreter's lock, as Verovio does
"""


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_a_busy_worker_ends_with_its_parent(tmp_path):
    (tmp_path / "verovio.py").write_text(BUSY_VEROVIO)
    empty = b"<score><part><measure/></part></score>"
    code = f"from abcplay.engraving.svg import Engraver; Engraver().svg({empty!r})"
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    with subprocess.Popen([sys.executable, "-c", code], env=environment) as parent:
        pid = tmp_path / "pid"
        wait_for(lambda: pid.exists() and pid.read_text())
        parent.kill()
    wait_for(lambda: state_of(pid.read_text()) in ("gone", "Z"))


CRASHING_VEROVIO = """
import os
LOG_OFF = 0
def enableLog(level):
    os.write(1, b"last words")
    os.write(2, b"last words")
    open("niceness", "w").write(str(os.nice(0)))
    os._exit(1)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only there is it forked")
def test_the_worker_for_a_file_does_not_give_way_and_crashes_quietly(tmp_path):
    (tmp_path / "fake").mkdir()
    (tmp_path / "fake/verovio.py").write_text(CRASHING_VEROVIO)
    code = (
        "from abcplay.engraving.svg import svg_of_each;"
        "print(*svg_of_each([b'<score><part><measure/></part></score>']))"
    )
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "fake")}
    done = subprocess.run(
        [sys.executable, "-c", code], env=environment, cwd=tmp_path, capture_output=True, text=True
    )
    assert (done.stdout, done.stderr) == (
        "cannot draw the staff: Verovio crashed on this tune\n",
        "",
    )
    assert int((tmp_path / "niceness").read_text()) == os.nice(0)
