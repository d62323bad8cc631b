"""The store is the user's data."""

import os
import shutil
import signal
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import date
from pathlib import Path

import pytest
from support.process import PATIENCE, after, run
from support.repertoire import KESH, SCALE, book

from abcplay.repertoire.as_left import AsLeft, as_left, last_tune, leave, leave_set, set_as_left
from abcplay.repertoire.due import due_tunes
from abcplay.repertoire.reviews import Review, history, record
from abcplay.repertoire.store import Store, now, store_path
from abcplay.setlist.setlist import Entry, TuneSet


@pytest.fixture(autouse=True)
def tunes(cli):
    return book("book.abc", KESH, SCALE)


def ask(query):
    with closing(sqlite3.connect(store_path())) as database, database:
        return database.execute(query).fetchall()


def test_a_store_of_version_1_opens_whole(store, tunes):
    os.makedirs(os.path.dirname(store_path()))
    shutil.copy(Path(__file__).with_name("version-1.sqlite"), store_path())
    day, reviews = history(store, tunes[0])
    assert day == date(2030, 1, 14)
    assert [(r.time.isoformat(), *r[1:]) for r in reviews] == [
        ("2030-01-01T20:00:00+01:00", "good", 60, None),
        ("2030-01-03T20:00:00+01:00", "good", 80, 0.9),
    ]
    assert as_left(store, tunes[0]) == AsLeft(70, "D", 1, "whistle", "Alto", "A", (2, 3))
    assert last_tune(store, tunes) == tunes[0]
    (entry,) = (in_hand := set_as_left(store)[0]).entries
    assert (in_hand.name, entry.tune.title, entry.times) == ("Jigs", "Scale", 3)
    assert [tune.title for tune in due_tunes(store, date.max)] == ["The Kesh"]


def test_a_tune_comes_back_as_it_was_left_and_others_as_written(store, tunes):
    assert as_left(store, tunes[0]) == AsLeft() and not os.path.exists(store_path())
    leave(store, tunes[0], AsLeft(speed=60, loop=()))
    moved = book("moved.abc", SCALE, KESH)
    assert [as_left(store, tune) for tune in moved] == [AsLeft(), AsLeft(speed=60, loop=())]
    assert (last_tune(store, moved), last_tune(store, moved[:1])) == (moved[1], None)
    ask("""UPDATE tunes SET as_left = '{"speed": 0, "tab": "whistle", "capo": 2}'""")
    assert as_left(store, tunes[0]) == AsLeft(tab="whistle")
    leave_set(store, TuneSet((Entry(tunes[1], 2),)), AsLeft())
    assert [(e.tune.title, e.times) for e in set_as_left(store)[0].entries] == [("Scale", 2)]
    leave_set(store, TuneSet(()), AsLeft())
    assert set_as_left(store) == (TuneSet(()), AsLeft())


@pytest.mark.parametrize("start", [None, b"not a database" * 100])
def test_twenty_writers_at_once_lose_nothing(tunes, start):
    path, warnings = Path(store_path()), []
    if start:
        path.parent.mkdir(parents=True)
        path.write_bytes(start)
    with ThreadPoolExecutor(20) as threads:  # each has a connection and locks of its own
        store = Store(str(path), warnings.append)
        [*threads.map(lambda n: record(store, tunes, Review(now(), "good", n)), range(20))]
    assert ask("SELECT count(*), count(DISTINCT speed) FROM reviews") == [(40, 20)]
    assert ask("SELECT count(*) FROM tunes") == [(2,)]
    aside = [*path.parent.glob("*.damaged-*")]
    assert [each.read_bytes() for each in aside] == ([start] if start else [])
    assert [str(each) in warning for each, warning in zip(aside, warnings, strict=True)] == [
        True
    ] * len(aside)


def test_a_kill_in_mid_write_loses_nothing(cli):
    cli("book.abc", "--review", "good")
    script = """import os
from abcplay.repertoire.store import Store, store_path
def work(database):
    database.execute("PRAGMA cache_size = 1")
    database.execute("DELETE FROM reviews")
    database.execute("UPDATE tunes SET abc = zeroblob(1000000)")
    os.kill(os.getpid(), 9)
Store(store_path(), print).write(work)"""
    done = subprocess.run([sys.executable, "-c", script], timeout=PATIENCE)
    assert done.returncode == -signal.SIGKILL and os.path.exists(f"{store_path()}-journal")
    assert cli("book.abc:1", "--review", "good")[::2] == (0, "")
    assert ask("SELECT count(*) FROM reviews") == [(3,)]


def test_a_full_disk_is_named_and_loses_nothing(cli):
    cli("book.abc", "--review", "good")
    before = Path(store_path()).read_bytes()
    full = "sys.dont_write_bytecode = True; import resource as r"
    full += "; r.setrlimit(r.RLIMIT_FSIZE, (100, 100))"
    status, _, err = run("book.abc", "--review", "easy", command=after(full))
    assert status == 1 and err.startswith("abcplay: cannot write the repertoire: ")
    assert cli("--due").status == 0 and Path(store_path()).read_bytes() == before


def test_a_store_from_a_newer_release_is_left_alone(cli):
    cli("book.abc", "--review", "good")
    ask("PRAGMA user_version = 2")
    before = Path(store_path()).read_bytes()
    for words in ["--due"], ["book.abc", "--review", "good"]:
        status, _, err = cli(*words)
        assert status == 1 and "from a newer abcplay" in err
    assert os.listdir(os.path.dirname(store_path())) == ["repertoire.sqlite"]
    assert Path(store_path()).read_bytes() == before


def test_with_no_place_for_the_store_all_else_works(cli, monkeypatch):
    monkeypatch.setenv("XDG_DATA_HOME", os.path.abspath("book.abc"))
    assert cli("book.abc", "--review", "good")[::2] == (
        1,
        "abcplay: cannot write the repertoire: Not a directory\n",
    )
    assert cli("book.abc:1", "-o", "a.mid")[::2] == (0, "")


def test_a_store_that_cannot_be_reached_is_not_called_empty(cli, monkeypatch):
    os.symlink("circle", "circle")
    monkeypatch.setenv("XDG_DATA_HOME", os.path.abspath("circle"))
    status, _, err = cli("--due")
    assert status == 1 and err.startswith("abcplay: cannot read the repertoire: ")
