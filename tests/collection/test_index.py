import os
import shutil
import sqlite3
import sys
from contextlib import closing
from pathlib import Path

import pytest

from abcplay.collection import cache, index
from abcplay.collection.books import Name, read_books

DATABASE = Path("cache/abcplay/index.sqlite")


@pytest.fixture(autouse=True)
def books(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    os.mkdir("t")
    Path("t/a.abc").write_text("X:1\nT:One\nK:G\nGABc\n\nX:2\nT:Two\nK:D\nDEFG\n")
    Path("t/b.abc").write_text("X:1\nT:Three\nI:abc-include style.abh\nK:A\nABcd\n")


class Search:
    """One run. `parsed` holds the titles that were not known."""

    def __init__(self, folder="t", now=0):
        self.parsed, self.warnings = [], []
        store = cache.Cache(str(DATABASE.parent), self.warnings.append, lambda: now)
        opened = index.Index(store, self.each_result, pytest.fail)
        found = [book for book, _ in read_books([Name(folder)], None, pytest.fail)]
        self.music = opened.music(found)
        self.keys = [row.key for row in self.music]
        self.titles = [row.titles[0] for row in opened.titles(found)]

    def each_result(self, work, tunes):
        for tune in tunes:
            self.parsed.append(tune.title)
            yield work(tune)


def test_a_tune_is_parsed_once():
    first, second = Search(), Search()
    assert (first.parsed, second.parsed) == (["One", "Two", "Three"], [])
    assert [row[1:] for row in first.music] == [row[1:] for row in second.music]
    assert (second.keys, second.titles) == (["G", "D", "A"], ["One", "Two", "Three"])


def test_an_edit_that_keeps_size_and_time_is_seen():
    Search()
    path, before = Path("t/a.abc"), os.stat("t/a.abc")
    path.write_text(path.read_text().replace("K:G", "K:F").replace("One", "Uno"))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    search = Search()
    assert (search.keys[0], search.titles[0], search.parsed) == ("F", "Uno", ["Uno", "Two"])


def test_an_edit_to_an_included_file_is_seen():
    for meter in "3/4", "6/8":
        Path("t/style.abh").write_text(f"M:{meter}\n")
        assert Search().music[2].meter == meter


def test_a_file_that_is_gone_is_forgotten():
    Search()
    os.rename("t/a.abc", "t/c.abc")
    assert Search().keys == ["A", "G", "D"]
    with closing(sqlite3.connect(DATABASE)) as database:
        assert {path[-5:] for (path,) in database.execute("SELECT path FROM files")} == {
            b"b.abc",
            b"c.abc",
        }


def search_elsewhere(now=0):
    """It learns a new file, so it writes to the index."""
    Path("u").mkdir(exist_ok=True)
    Path("u/new.abc").write_text(f"X:1\nT:At {now}\nK:C\nCDEF\n")
    return Search("u", now)


@pytest.mark.parametrize("leaves_mount_point", [False, True])
def test_a_folder_that_is_away_is_remembered_for_months(leaves_mount_point):
    def parsed_after_being_away(*days):
        os.rename("t", "away")
        if leaves_mount_point:
            os.mkdir("t")
        for day in days:
            search_elsewhere(day * 24 * 3600)
        os.rename("away", "t")
        return Search().parsed

    Search()
    assert parsed_after_being_away(1, 60) == []
    search_elsewhere()
    assert parsed_after_being_away(100, 101) == []
    assert parsed_after_being_away(102, 200) == ["One", "Two", "Three"]


def test_a_full_disk_keeps_the_rows_that_are_there(monkeypatch):
    Search()
    connect = cache.Cache._connect

    def with_no_room(self):
        database = connect(self)
        database.execute("PRAGMA max_page_count = 1")  # SQLite takes that as the present size
        return database

    Path("t/c.abc").write_text(
        "".join(f"X:{n}\nT:Long\nK:C\n{'CDEF|' * 99}\n\n" for n in range(20))
    )
    with monkeypatch.context() as patch:
        patch.setattr(cache.Cache, "_connect", with_no_room)
        search = Search()
    assert len(search.keys) == 23 and len(search.warnings) == 1 and "full" in search.warnings[0]
    assert set(Search().parsed) == {"Long"}


@pytest.mark.parametrize(
    ("file", "parsed"), [("score/form/repeats.py", 3), ("notation/lexer.py", 3), ("cli/main.py", 0)]
)
def test_other_code_builds_it_again(monkeypatch, file, parsed):
    monkeypatch.setattr(index, "_digest_of_code", index._digest_of_code.__wrapped__)
    monkeypatch.setattr(index, "_SOURCE", shutil.copytree(index._SOURCE, "code"))
    Search()
    with open(Path("code", file), "a") as source:
        source.write("# changed\n")
    assert (len(Search().parsed), Search().parsed) == (parsed, [])


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"not a database" * 100,
        lambda data: data[: len(data) // 2],
        lambda data: data[:4096] + b"\xff" * (len(data) - 4096),
        lambda data: data.replace(b"Three", b"Tyree").replace(b"none", b"nine"),
        lambda data: data.replace(b"checksum", b"chucksum"),
        lambda data: data.replace(b"CREATE TABLE", b"CREATE \xff\xfeBLE"),
    ],
)
def test_a_damaged_cache_is_built_again(damage):
    Search()
    DATABASE.write_bytes(damage(DATABASE.read_bytes()))
    search = Search()
    assert (search.titles, search.warnings) == (["One", "Two", "Three"], [])
    assert ({row.meter for row in search.music}, Search().parsed) == ({"none"}, [])


def test_a_row_of_the_wrong_kind_is_not_believed():
    Search()
    with closing(sqlite3.connect(DATABASE)) as database, database:
        database.execute("UPDATE OR REPLACE files SET subject = 'titles' WHERE subject = 'music'")
    assert Search().titles == ["One", "Two", "Three"]


@pytest.mark.parametrize("obstacle", ["cache", "cache/abcplay/index.sqlite/file"])
def test_a_cache_that_cannot_be_written_is_done_without(obstacle):
    Path(obstacle).parent.mkdir(parents=True, exist_ok=True)
    Path(obstacle).touch()
    search = Search()
    assert search.keys == ["G", "D", "A"]
    assert len(search.warnings) == 1 and "cannot keep the index in" in search.warnings[0]


def test_a_cache_that_another_run_holds_is_left_alone(monkeypatch):
    monkeypatch.setattr(cache, "_PATIENCE", 0)
    Search()
    with closing(sqlite3.connect(DATABASE)) as other:
        other.execute("BEGIN EXCLUSIVE")
        search = Search()
    assert (search.keys, search.warnings, Search().parsed) == (["G", "D", "A"], [], [])


def test_an_interrupted_build_keeps_the_files_that_were_done():
    class Interrupted(Search):
        def each_result(self, work, tunes):
            yield from map(work, tunes[:2])
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        Interrupted()
    assert Search().parsed == ["Three"]


def test_a_python_without_sqlite_can_search(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "sqlite3", None)
    monkeypatch.delitem(sys.modules, cache.__name__)
    status, out, err = cli("t", "--key", "D", "--list", "--no-config")
    assert status == 0 and "Two" in out and "cannot keep an index" in err
