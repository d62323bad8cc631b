"""Sets and echoes in the terminal view, with the MIDI that arrives at a real port."""

from pathlib import Path

from support.process import ABCPLAY
from support.pseudo_terminal import RIGHT, in_terminal

BOOK = """X:1
T:First
M:4/4
L:1/1
Q:1/4=4
K:C
HC|D|]

X:2
T:Second
M:4/4
L:1/1
Q:1/4=5
K:G
g|]
"""


def start(recorder, tmp_path, *options):
    (tmp_path / "book.abc").write_text(BOOK)
    return in_terminal([*ABCPLAY, "-p", "recorder", tmp_path / "book.abc", *options], recorder.env)


def test_the_view_follows_a_set_and_keeps_its_tempo_in_a_fermata(recorder, tmp_path):
    with start(recorder, tmp_path, "--set") as terminal:
        terminal.see("First", "set: tune 1 of 2", "1/4=4")
        terminal.press("n")
        terminal.see("Second", "set: tune 2 of 2", "key G", "1/4=5")
        recorder.wait(lambda: recorder.struck() == [60, 79])


def test_the_view_shows_whose_turn_it_is(recorder, tmp_path):
    with start(recorder, tmp_path, "-t", "1", "--echo", "1", "--loop") as terminal:
        terminal.see("listen")
        terminal.press(RIGHT)
        terminal.see("your turn")
        recorder.wait(lambda: recorder.struck() == [60] and not recorder.sounding())
        terminal.press(RIGHT)
        terminal.see("listen", "bar 2")
        recorder.wait(lambda: recorder.struck() == [60, 62])


def test_the_view_shows_the_speed_of_each_pass_of_a_ramp(recorder, tmp_path):
    with start(recorder, tmp_path, "-t", "2", "--ramp", "60:100:40", "--speed", "200") as terminal:
        terminal.see("1/4=6 (120%)", "pass 1")
        terminal.press(RIGHT)
        terminal.see("1/4=10 (200%)", "pass 2")


def test_watch_waits_for_a_new_file_and_then_keeps_the_pause_and_the_loop(
    recorder, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)  # so that no long path decides where the message wraps
    path, voices = Path("new.abc"), (f"V:v{n}\nC|D|E|\n" for n in range(4))
    text = "X:1\nT:Draft\nL:1/1\nQ:1/4=4\nK:C\n" + "".join(voices)
    with in_terminal([*ABCPLAY, "-p", "recorder", path, "--watch"], recorder.env) as terminal:
        terminal.see("No such file", "Waiting for a save")
        path.write_text(text)
        terminal.see("Draft", "1 Soprano", "4 Bass")
        terminal.press(f"{RIGHT}[]2 ")
        terminal.see("paused")
        path.write_text(text.replace("Draft", "Mended").replace("|D|", "|G|"))
        terminal.see("Mended", "paused", "loop bars 2-2", "2 Alto muted", "bar 2")
        assert 67 not in recorder.struck()
        terminal.press(" ")
        recorder.wait(lambda: recorder.struck().count(67) == 3)
