import os
import re
import signal
import subprocess
import sys
import threading
from pathlib import Path
from xml.etree.ElementTree import Element

import pytest
from lxml import etree
from staff import piece_of, written
from support.process import wait_for

import abcplay
from abcplay.engraving import svg
from abcplay.engraving.drawing.pages import stack
from abcplay.engraving.svg import Engraver

SAMPLES = sorted((Path(__file__).parents[2] / "samples").glob("*.abc"))
SCALE = written(piece_of("C D E F |"))


@pytest.fixture(scope="module")
def engraver():
    with Engraver() as engraver:
        yield engraver


@pytest.fixture
def draw(engraver):
    def draw(*tune, width=None):
        (page,) = engraver.pages(written(piece_of(*tune)), width)
        return etree.fromstring(page)

    return draw


def groups(root, name):
    return root.xpath(f".//*[contains(concat(' ', @class, ' '), ' {name} ')]")


def text_of(element):
    return " ".join(text.strip() for text in element.itertext() if text.strip())


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.stem)
def test_every_note_of_a_sample_is_drawn_in_a_bar_under_its_id(engraver, path):
    for piece in abcplay.read(path):
        musicxml = written(piece)
        page = etree.fromstring(engraver.pages(musicxml)[0])
        drawn = [note.get("id") for bar in groups(page, "measure") for note in groups(bar, "note")]
        assert sorted(drawn) == sorted(etree.fromstring(musicxml).xpath("//note[not(rest)]/@id"))
        assert piece.title in text_of(groups(page, "pgHead")[0])


def test_a_page_scales_takes_the_text_colour_and_loads_nothing(engraver):
    (text,) = engraver.pages(written(piece_of('"Bb"C', "Q:1/4=90")), 600)
    page = etree.fromstring(text)
    assert (page.get("width"), page.get("fill")) == ("600", "currentColor")
    assert page.get("viewBox")
    assert "black" not in page.xpath("//@*")
    assert all(link.startswith("#") for link in re.findall(r'href="([^"]*)', text))
    assert {url[:5] for url in re.findall(r"url\(([^)]*)", text)} == {"data:"}


def test_the_same_tune_is_the_same_drawing(engraver):
    first = engraver.pages(SCALE)
    engraver.pages(written(piece_of("{g}AB", key="HP")), paged=True)
    assert engraver.pages(SCALE) == first


def test_paper_is_a4_and_a_screen_has_one_page(engraver):
    musicxml = written(piece_of("C D E F | G A B c | C D E F | G A B c |\n" * 30))
    pages = [etree.fromstring(page) for page in engraver.pages(musicxml, paged=True)]
    assert len(pages) > 1
    assert {(page.get("width"), page.get("height")) for page in pages} == {("210mm", "297mm")}
    assert sum(len(groups(page, "note")) for page in pages) == 480
    assert len(engraver.pages(musicxml)) == 1


def test_a_piece_taller_than_verovio_allows_is_still_one_page():
    page = stack([Element("svg", viewBox=f"0 0 100 {height}") for height in (60, 25)])
    assert (page.get("viewBox"), [part.get("y") for part in page]) == ("0 0 100 85", ["0", "60"])


def test_lines_break_as_written_after_a_repeat_too(draw):
    line = "C D E F | G A B c | C D E F | G A B c | G A B c"
    page = draw(f"|: {line} :|\n|: {line} |1 c4 :|2 C4 ||\n{line} |]")
    assert [len(groups(system, "measure")) for system in groups(page, "system")] == [5, 7, 5]
    assert len(groups(draw(f"{line} | {line}", width=300), "system")) > 1


def test_a_line_that_starts_with_a_pickup_has_a_bar_number(draw):
    line = "C | D E F G | D E F G | D E F G | D E F G | D E F ||\n"
    assert [text_of(n) for n in groups(draw(line * 2), "mNum") if text_of(n)] == ["6"]


def test_a_syllable_is_inside_its_note_and_has_its_verse(draw):
    first, *others = groups(draw("[CEG]\nw:one\nw:two"), "note")
    verses = [(verse.get("data-n"), text_of(verse)) for verse in groups(first, "verse")]
    assert verses == [("1", "one"), ("2", "two")]
    assert len(others) == 2


def test_each_staff_changes_to_its_own_key(draw):
    page = draw("V:1\nC4|C4|[K:F]C4|\nV:2\nC4|[K:A]C4|C4|")
    signs = [
        [len(groups(staff, "keyAccid")) for staff in groups(bar, "staff")]
        for bar in groups(page, "measure")
    ]
    assert signs == [[0, 0], [0, 3], [1, 0]]


def test_half_ties_are_drawn_at_endings(draw):
    page = draw("C4- |1 C4- :|2 C4 |")
    assert [len(tie) for tie in groups(page, "tie") + groups(page, "lv")] == [1, 1, 1]


def test_several_voices_may_go_over_to_free_meter(draw):
    assert len(groups(draw("V:1\nC4|[M:none]D|\nV:2\nE4|[M:none]F|"), "note")) == 4


def test_headings_and_words_are_wrapped(draw):
    page = draw(f"X:1\nT:Air\nC:{'somebody ' * 30}\nQ:1/4=77\nK:C\nC|\nW:the last verse\n")
    lines = [line for line in groups(page, "pgHead")[0].itertext() if "somebody" in line]
    assert len(lines) > 2
    assert " ".join(lines).split() == ["somebody"] * 30
    assert "= 77" in text_of(groups(page, "pgHead")[0])
    assert text_of(groups(page, "div")[0]) == "the last verse"


def test_words_at_the_end_of_a_line_stay_on_the_page(draw):
    page = draw('C D E F | C D E "^a remark that is rather long"F |\nC D E F | G4 |', width=500)
    (remark,) = groups(page, "dir")
    assert re.fullmatch(r"translate\(-[0-9]+\)", remark[0].get("transform"))


@pytest.mark.parametrize("text", ["<script>a()</script>", "]]>", "a&b", "<!--", "x' onload='a()"])
def test_text_stays_text(draw, text):
    sung = text.replace(" ", "~").replace("-", "\\-")
    page = draw(
        f'X:1\nT:{text}\\u0001\nC:by {text}\nV:1 name="{text}"\nQ:"{text}"\nK:C\n'
        f'P:{text}\n"^{text}"C "G;{text}"D|\nw:{sung}\nW:{text}\n'
    )
    assert text_of(page).count(text) == 9
    assert not page.xpath("//*[local-name()='script'] | //@onload | //comment()")


@pytest.mark.parametrize("debug", ["", "1"])
def test_a_bug_in_the_worker_is_not_blamed_on_verovio(monkeypatch, debug):
    monkeypatch.setenv("ABCPLAY_DEBUG", debug)
    with Engraver() as engraver:
        with pytest.raises(abcplay.AbcplayError, match="a fault in abcplay") as raised:
            engraver.pages(b"<score-partwise")
        assert ("Traceback" in str(raised.value)) == bool(debug)
        assert engraver.pages(SCALE)


@pytest.mark.parametrize(
    ("code", "message"),
    [("import os; input(); os._exit(1)", "crashed"), ("import time; time.sleep(60)", "not finish")],
)
def test_after_a_crash_or_a_hang_the_next_call_has_a_new_worker(monkeypatch, code, message):
    monkeypatch.setattr(svg, "WORKER", [sys.executable, "-c", code])
    monkeypatch.setattr(svg, "PATIENCE", 0.2 if "sleep" in code else 20)
    with Engraver() as engraver:
        with pytest.raises(abcplay.AbcplayError, match=message):
            engraver.pages(SCALE)
        monkeypatch.undo()
        assert engraver.pages(SCALE)


def test_closing_frees_a_thread_that_waits(monkeypatch, tmp_path):
    asked = tmp_path / "asked"
    code = f"import time; input(); open({str(asked)!r}, 'w'); time.sleep(60)"
    monkeypatch.setattr(svg, "WORKER", [sys.executable, "-c", code])
    engraver = Engraver()

    def close():
        wait_for(asked.exists)
        engraver.close()

    threading.Thread(target=close).start()
    with pytest.raises(abcplay.AbcplayError, match="crashed"):
        engraver.pages(SCALE)


def test_without_verovio_the_message_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "verovio", None)
    with pytest.raises(abcplay.AbcplayError, match=re.escape('pip install ".[sheet]"')):
        Engraver()


def test_a_verovio_that_does_not_load_is_a_message(monkeypatch, tmp_path):
    (tmp_path / "verovio.py").write_text("raise ImportError('no libstdc++')")
    monkeypatch.syspath_prepend(tmp_path)
    with Engraver() as engraver, pytest.raises(abcplay.AbcplayError, match="load: no libstdc"):
        engraver.pages(SCALE)


def state_of(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0]
    except OSError:
        return "gone"


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_the_worker_is_quiet_yields_and_ignores_ctrl_c(capfd):
    with Engraver() as engraver:
        engraver.pages(SCALE)
        worker = engraver._worker
        os.kill(worker.pid, signal.SIGINT)
        engraver.pages(SCALE)
        assert engraver._worker is worker
        assert os.getpriority(os.PRIO_PROCESS, worker.pid) == min(os.nice(0) + 10, 19)
    assert state_of(worker.pid) == "gone"
    assert capfd.readouterr() == ("", "")


BUSY_VEROVIO = """
import ctypes, os
LOG_OFF = 0
def enableLog(level): pass
class toolkit:
    def resetOptions(self):
        open(os.path.join(os.path.dirname(__file__), "pid"), "w").write(str(os.getpid()))
        ctypes.PyDLL(None).sleep(60)  # holding the interpreter's lock, as Verovio does
"""


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_a_busy_worker_ends_with_its_parent(tmp_path):
    (tmp_path / "verovio.py").write_text(BUSY_VEROVIO)
    code = "from abcplay.engraving.svg import Engraver; Engraver().pages(b'<a/>')"
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    with subprocess.Popen([sys.executable, "-c", code], env=environment) as parent:
        pid = tmp_path / "pid"
        wait_for(lambda: pid.exists() and pid.read_text())
        parent.kill()
    wait_for(lambda: state_of(pid.read_text()) in ("gone", "Z"))
