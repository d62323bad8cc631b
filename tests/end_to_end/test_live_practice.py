"""Sets and echoes in the terminal view, with the MIDI that arrives at a real port."""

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
