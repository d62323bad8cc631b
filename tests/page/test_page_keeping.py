"""The next day on the page: a real transport and store, with no browser and no other process."""

import os
import sqlite3
from contextlib import closing
from datetime import timedelta
from functools import partial
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import MagicMock

import pytest
from support.bench import Bench
from support.process import wait_for

from abcplay.errors import AbcplayError
from abcplay.export.export import Target, export
from abcplay.page import downloads, page
from abcplay.page.keeping import keeper, memory, reviews
from abcplay.page.server import Refusal
from abcplay.repertoire.files import own_folder
from abcplay.repertoire.store import now, store_path
from abcplay.setlist.messages import Messages
from abcplay.setlist.setlist import make_setlist
from abcplay.transport.commands import AddToSet, LoopBars

TUNES = "CDEF|GABc|cBAG|FEDC|", "GGAA|BBcc|dcBA|", "E2G2|c2e2|"
HYMN = "V:S name=Soprano\nP:A\ncdef|\nP:B\ngfed|\nV:A name=Alto\nP:A\nEFGA|\nP:B\nBAGF|"


class InProcess:
    def __init__(self, setup, work):
        self.ask = partial(work)

    def close(self, *_):
        pass

    __exit__ = close

    def __enter__(self):
        return self


@pytest.fixture(autouse=True)
def no_processes(monkeypatch):
    for module in keeper, downloads:
        monkeypatch.setattr(module, "Process", InProcess)
    for name in "Sheets", "Server":
        monkeypatch.setattr(page, name, MagicMock())


def visit(*steps, bodies=TUNES, typed=(), has_chosen=False, **fields):
    """A step a second: a request, or a function of the page. The report after each is kept."""
    bench = Bench(*bodies, **fields)
    bench.transport.stays_at_end = True
    bench.warnings, bench.reports = [], []
    finder = SimpleNamespace(paths=[], progress=None, refreshes=0, refresh=MagicMock())
    start = page.Start(typed=frozenset(typed), has_chosen=has_chosen)
    shown = page.Page(bench.transport, bench.setlist, finder, start, bench.warnings.append)

    def take(step, state):
        bench.reports.append(shown.state())
        if callable(step):
            step(shown)
        elif isinstance(step, list):
            (shown.keep if step[0] == "keep" else shown.obey)(step[step[0] == "keep" :])

    with closing(shown):
        script = [(at, partial(take, step)) for at, step in enumerate([*steps, False], 1)]
        bench.run(*script, until=len(script) + 0.1)
    bench.last = bench.reports[-1]
    return bench


def send(command):
    return lambda shown: shown._transport.send(command(shown._transport.state()))


def add(number):
    return send(lambda state: AddToSet(state.items[number]))


def titles(report):
    return [entry["title"] for entry in report["set"]]


SLOWER, NEXT, PREVIOUS = ["speed", -1], ["tune", 1], ["tune", -1]
LOOP = send(lambda state: LoopBars(state.playing.timeline, 1, 2))


def test_the_last_tune_comes_back_as_it_was_left_until_it_is_put_back():
    visit(NEXT, SLOWER, ["option", "tonic", "D"], ["option", "tab", "whistle"], LOOP)
    again = visit(False, ["keep", "as-written"], bodies=TUNES)
    first = again.reports[0]
    assert first["tune"]["title"] == "Tune 2" and again.notes().startswith("73@0 73@1.1")
    assert first["recalled"] == ["at 95%", "in D", "with tablature", "bars 2 to 3 looped"]
    for report in again.last, visit().last:
        assert (report["recalled"], report["music"]["speed"]) == ([], 100)
        assert not (report["music"]["looping"] or report["settings"]["transpose"])


def test_a_voice_is_known_by_its_name_and_a_part_that_has_gone_is_let_go():
    visit(["my-part", 1], ["option", "passage", "part B"], bodies=[HYMN])
    assert visit(bodies=[HYMN]).last["recalled"] == ["Alto in front", "part B"]
    edited = HYMN.replace("P:B", "P:C").replace("V:A", "V:M name=Mezzo\nA4|A4|\nV:A")
    report = visit(bodies=[edited]).last
    assert [part["name"] for part in report["parts"] if part["chosen"]] == ["Alto"]
    assert report["music"] and report["settings"]["passage"] == ""
    assert report["recalled"] == ["Alto in front"]


def test_each_tune_has_its_own_speed_and_key_but_the_tablature_goes_on():
    bench = visit(SLOWER, ["pitch", 1], ["option", "tab", "fiddle"], NEXT, PREVIOUS)
    second, first = bench.reports[-2:]
    assert (second["music"]["speed"], second["settings"]["transpose"]) == (100, 0)
    assert (second["settings"]["tab"], second["recalled"]) == ("fiddle", [])
    assert first["recalled"] == ["at 95%", "transposed +1"]


def test_a_flag_wins_and_is_not_remembered_unless_the_tune_is_worked_on():
    visit(NEXT, SLOWER, ["pitch", 1])
    flagged = visit(typed=["speed"], speed=50).last
    assert (flagged["music"]["speed"], flagged["recalled"]) == (50, ["transposed +1"])
    assert visit().last["music"]["speed"] == 95
    assert visit(has_chosen=True).last["tune"]["title"] == "Tune 1"


def test_the_fitting_key_follows_the_instrument():
    steps = ["option", "tab", "whistle"], ["option", "tonic", "fit"], ["option", "tab", "whistle:F"]
    bench = visit(*steps, False, bodies=["_E8-|_E8|FG_A_B|cd_e2|"])
    assert [report["settings"]["transpose"] for report in bench.reports[1:4]] == [0, -1, 2]
    assert [note[:2] for note in bench.notes().split()] == ["63", "62", "65"]


def test_the_set_in_hand_outlasts_the_run_and_its_files():
    visit(add(2), add(0), ["set-times", 1, 3], ["set-name", "Mine"])
    report = visit(bodies=["B4|"]).last
    assert (titles(report), report["setName"]) == (["Tune 3", "Tune 1"], "Mine")
    assert [entry["times"] for entry in report["set"]] == [3, 1]
    assert titles(visit(is_set=True).last) == ["Tune 1", "Tune 2", "Tune 3"]
    assert titles(visit().last) == ["Tune 3", "Tune 1"]


def test_the_key_of_the_set_in_hand_outlasts_the_run_but_a_flag_wins():
    visit(add(0), add(1), ["set-play"], ["option", "tonic", "D"])
    flagged = visit(["set-play"], ["set-name", "Mine"], typed=["transpose"], transpose=1).last
    assert flagged["settings"]["transpose"] == 1
    visit(["pitch", -1], is_set=True)  # another set, which is not kept
    again = visit(save("Mine"), ["set-play"], ["keep", "set-new"], add(0))
    assert again.reports[2]["recalled"] == ["in D"] and saved()["Mine.abc"].count("K:D") == 2
    assert [again.reports[0]["setKey"], again.last["setKey"]] == ["in D", ""]
    assert visit(["set-play"], ["pitch", 1]).reports[1]["settings"]["transpose"] == 0
    assert visit(["keep", "set-remove", 1], add(1)).last["setKey"] == ""


@pytest.mark.parametrize("change", [["set-new"], ["set-open", "Old.abc"]])
def test_an_undo_brings_the_set_back_in_its_key(change):
    steps = add(0), save("Old"), add(1), ["set-play"], ["pitch", 1], ["keep", *change]
    bench = visit(*steps, ["keep", "set-undo"])
    assert [report["setKey"] for report in bench.reports[-2:]] == ["", "transposed +1"]
    assert bench.last["settings"]["transpose"] == bench.last["tune"]["isSet"]
    assert visit().last["setKey"] == "transposed +1"


def test_my_part_goes_into_a_set_by_its_name_and_comes_back_with_it():
    duet = "V:A name=Alto\nE8|E8|\nV:T name=Tenor\nC8|C8|"
    steps = add(0), add(1), ["my-part", 0], ["set-play"], SLOWER
    for each in steps, [["set-play"]]:
        parts = visit(*each, bodies=[duet, HYMN] if each is steps else TUNES).last["parts"]
        assert [part["name"] for part in parts if part["chosen"]] == ["Alto"]


def test_a_loop_that_starts_or_ends_on_a_pickup_comes_back_the_same():
    body = "M:2/4\n|:C|DE|F:|\n|:G|AB|cd|e:|"  # its bars are 0 1 2 0 1 2+pickup 3 4 5 pickup 3 4 5
    loops = []
    look = lambda shown: loops.append(shown._transport.state().playing.loop)  # noqa: E731
    for ends in (5, 6), (9, 10), (8, 9):
        loop = send(lambda state, ends=ends: LoopBars(state.playing.timeline, *ends))
        visit(loop, look, bodies=[body])
        visit(look, ["keep", "as-written"], bodies=[body])
    assert loops[::2] == loops[1::2] and len(set(loops)) == 3


def test_a_loop_in_one_tune_of_a_set_does_not_come_back_in_another():
    loop = send(lambda state: LoopBars(state.playing.timeline, 4, 5))
    bench = visit(add(0), add(1), ["set-play"], loop, ["set-play"])
    assert [report["music"]["looping"] for report in bench.reports[-2:]] == [True, False]


def saved():
    return {path.name: path.read_text() for path in Path(own_folder("sets")).iterdir()}


def save(name, replace=False):
    return ["keep", "set-save", name, replace]


def test_a_set_is_saved_in_the_keys_chosen_and_not_in_that_of_another_tune():
    steps = [["option", "tonic", "D"], ["keep", "set-add"], add(1), save("One")]
    steps += [["set-play"], ["pitch", -1], ["pitch", -1], save("Two")]
    visit(*steps)
    keys = {name: [line for line in text.split() if "K:" in line] for name, text in saved().items()}
    assert keys == {"One.abc": ["K:D", "K:C"], "Two.abc": ["K:C", "K:Bb"]}


def test_saving_over_another_set_asks_first_and_over_itself_does_not():
    visit(add(0), save("Reels"), add(1), save("Reels"), ["keep", "set-new"], add(2))
    with pytest.raises(Refusal, match="called Reels already") as refusal:
        visit(save("reels"))
    assert refusal.value.status == 409 and "Tune 2" in saved()["Reels.abc"]
    visit(save("Reels", True))
    assert "Tune 2" not in saved()["Reels.abc"]


@pytest.mark.parametrize(
    "change",
    [
        ["set-remove", 1],
        ["set-new"],
        ["set-open", "Old.abc"],
        ["set-delete", "Old.abc", "Old"],
        ["set-rename", "Old.abc", "New", False],
        ["set-save", "Old", True],
    ],
)
def test_whatever_loses_a_tune_or_a_set_can_be_undone(change):
    files = []
    look = lambda _: files.append(saved())  # noqa: E731
    steps = [add(0), save("Old"), add(1), look, ["keep", *change], look, ["keep", "set-undo"], look]
    before, after, undone = (titles(report) for report in visit(*steps).reports[3:8:2])
    assert (before, files[0]) == (undone, files[2]) != (after, files[1])


def test_a_request_cannot_name_a_file_outside_the_sets(tmp_path):
    (other := tmp_path / "other.abc").write_text("X:1\nK:C\nC|\n")
    for request in ["set-open", str(other)], ["set-delete", str(other), ""]:
        with pytest.raises(AbcplayError, match="no longer among"):
            visit(["keep", *request])
    assert other.exists()


def test_downloads_carry_the_sets_name_and_times_and_the_book_has_every_set(tmp_path):
    files = []

    def download(what):
        query = {"what": what, "format": "abc", "title": "Ours"}
        return lambda shown: files.append(shown.answer("download", query))

    steps = [add(0), ["set-times", 1, 3], ["option", "chart", True], download("set"), save("A")]
    visit(*steps, download("set"), save("B"), download("book"))
    assert [file.name for file in files] == ["Tune 1 set.abc", "A.abc", "Ours.abc"]
    assert [file.data.count(b"%%abcplay:times 3") for file in files] == [1, 1, 2]
    assert b"%%abcplay:set A" in files[1].data


@pytest.mark.parametrize("suffix", ["abc", "mid", "musicxml"])
def test_a_dropped_file_opens_and_can_be_kept(tmp_path, suffix):
    bench, path = Bench("g2a2|b4|"), tmp_path / f"new.{suffix}"
    export(
        make_setlist(bench.tunes, bench.setlist.settings.as_written()),
        Target(str(path)),
        Messages(),
    )
    bench = visit(lambda shown: shown.open_file(path.name, path.read_bytes()), ["keep", "keep"])
    assert "79@1" in bench.notes() and [report["unkept"] for report in bench.reports] == [0, 1, 0]
    assert os.listdir(own_folder("tunes")) == ["Tune 1.abc"]


@pytest.mark.parametrize("data", [b"", b"X:1\nT:Words only\nK:C\n", b"%PDF-1.4\n\0\0"])
def test_a_file_with_no_music_is_refused_by_its_name(data):
    with pytest.raises(AbcplayError, match=r"^x\.abc: "):
        visit(lambda shown: shown.open_file("x.abc", data))


def test_a_month_on_the_learner_is_led_through_what_is_due(monkeypatch):
    visit(SLOWER, ["keep", "review", "good"], NEXT, ["keep", "review", "again"])
    with pytest.raises(AbcplayError, match="nothing is due"):
        visit(["keep", "due"])
    for module in memory, reviews:
        monkeypatch.setattr(module, "now", lambda: now() + timedelta(30))
    lists = []
    steps = [["keep", "from-memory", True], ["keep", "due"], *[False] * 9, ["keep", "reveal"]]
    steps += [["keep", "review", "hard"], ["keep", "review", "easy"]]
    bench = visit(*steps, lambda shown: lists.append(shown.answer("repertoire", {})))
    assert "67@2 67@3 69@4 69@5 71@6 71@7 72@8 72@9 67@12" in bench.notes()
    seen = [(each["tune"]["title"], each["isHidden"]) for each in bench.reports[11:14]]
    assert seen == [("Tune 2", True), ("Tune 2", False), ("Tune 1", True)]
    assert bench.last["notice"][1].endswith("That is all for today.")
    assert (lists[0]["due"], lists[0]["total"]) == (0, 2)
    assert [each[1:3] for each in lists[0]["playing"]["reviews"]] == [("good", 95), ("easy", 95)]


def test_a_tune_is_taken_out_of_the_repertoire():
    lists = []
    look = lambda shown: lists.append(shown.answer("repertoire", {})["total"])  # noqa: E731
    visit(["keep", "review", "good"], look, ["keep", "drop", 1], look)
    assert lists == [1, 0]


def test_where_nothing_can_be_kept_that_is_said_once_and_the_music_plays(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "file"))
    failure = lambda shown: wait_for(lambda: not shown.state()["canKeep"])  # noqa: E731
    bench = visit(SLOWER, add(0), NEXT, PREVIOUS, failure)
    assert len(bench.warnings) == 1 and "the music still plays" in bench.warnings[0]
    assert bench.last["recalled"] == ["at 95%"] and len(bench.notes().split()) > 5


@pytest.mark.parametrize(("steps", "left"), [([], "transposed +1"), ([SLOWER], "at 95%")])
def test_a_locked_store_holds_up_no_note_and_loses_nothing(monkeypatch, steps, left):
    visit(["pitch", 1])
    monkeypatch.setattr(keeper, "_LONGEST_READ", 0)
    with closing(sqlite3.connect(store_path(), isolation_level=None)) as lock:
        lock.execute("BEGIN EXCLUSIVE")
        bench = visit(False, False, *steps, lambda _: lock.execute("COMMIT"))
    assert bench.notes().startswith("60@0 62@1 64@2") and "locked" in bench.warnings[0]
    monkeypatch.setattr(keeper, "_LONGEST_READ", 60)
    assert visit().last["recalled"] == [left]


def test_the_key_of_one_of_a_files_sets_is_not_that_of_the_next():
    sets = b"".join(b"%%%%abcplay:set %c\n\nX:1\nK:C\n%c32|\n\n" % (n, n) for n in b"CD")
    bench = visit(lambda shown: shown.open_file("sets.abc", sets), ["pitch", 1], NEXT, PREVIOUS)
    assert [report["settings"]["transpose"] for report in bench.reports[2:]] == [1, 0, 1]


def test_a_files_sets_are_gone_through_and_the_one_that_is_playing_is_downloaded():
    text = "".join(f"%%abcplay:set {n}\n\nX:1\nK:C\n{n}32|\n\nX:2\nK:C\nc32|\n\n" for n in "CD")
    files, query = [], {"what": "tune", "format": "abc"}
    steps = add(0), lambda shown: shown.open_file("sets.abc", text.encode()), NEXT, NEXT
    bench = visit(*steps, lambda shown: files.append(shown.answer("download", query)))
    ways = [(each["tune"]["hasSetsBefore"], each["tune"]["hasSetsAfter"]) for each in bench.reports]
    assert ways[1:5] == [(False, False), (False, True), (False, True), (True, False)]
    assert (files[0].name, files[0].data.count(b"X:")) == ("D.abc", 2)
