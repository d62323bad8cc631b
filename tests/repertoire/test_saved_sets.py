import os
import shutil
from pathlib import Path

import pytest
from support.repertoire import KESH, SCALE, book

import abcplay
from abcplay.repertoire.files import keep, own_folder
from abcplay.repertoire.sets import SetExists, delete_set, rename_set, save_set, saved_sets, undo
from abcplay.setlist.setlist import Entry, TuneSet
from abcplay.setlist.settings import Settings


@pytest.fixture
def jigs(cli):
    kesh, scale = book("book.abc", KESH, SCALE)
    return TuneSet((Entry(kesh, 3), Entry(scale)), "Jigs")


def listed():
    return {s.name: [(e.tune.title, e.times) for e in s.entries] for s in saved_sets().values()}


def test_a_set_of_version_1_opens_whole(cli):
    path = shutil.copy(Path(__file__).with_name("version-1.abc"), own_folder("sets", True))
    assert listed() == {"Jigs & 100% Reels": [("The Kesh", 3), ("Scale", None)]}
    assert "a set of 2 tunes, 0:18 long" in cli(path, "--list").out


def test_a_saved_set_is_what_the_command_writes(cli, jigs):
    twice = jigs._replace(entries=tuple(entry._replace(times=2) for entry in jigs.entries))
    path = save_set(twice, Settings().changed(tonic="A", speed=60, zoom=150)).made
    cli("book.abc", "--set", "--title", "Jigs", "--times", 2, "--transpose", "A", "-o", "x.abc")
    assert path == os.path.join(own_folder("sets"), "Jigs.abc")
    assert Path(path).read_bytes() == Path("x.abc").read_bytes()
    assert [piece.key for piece in abcplay.read(path)] == ["A", "A"]


@pytest.mark.parametrize(
    "name",
    ["../../up", "/etc/x", "..", ".hidden", "a\\b:c", "NUL", "Ré" * 200, "50% <b>&amp;", "a\nX:9"],
)
def test_a_name_stays_text_and_stays_in_the_folder(jigs, name):
    path = Path(save_set(jigs._replace(name=name), Settings()).made)
    assert path.parent == Path(own_folder("sets")) and not path.name.startswith(".")
    assert listed() == {" ".join(name.split()): [("The Kesh", 3), ("Scale", None)]}


def test_replacing_asks_first_and_every_change_can_be_undone(jigs):
    path = save_set(jigs, Settings()).made
    save_set(jigs._replace(name="Other", entries=jigs.entries[:1]), Settings())
    before, shorter = listed(), jigs._replace(name="jigs", entries=jigs.entries[1:])
    for change in lambda: save_set(shorter, Settings()), lambda: rename_set(path, "other"):
        with pytest.raises(SetExists):
            change()
    for change, names in (
        (lambda: save_set(shorter, Settings(), replace=True), ["jigs", "Other"]),
        (lambda: rename_set(path, "Reels"), ["Other", "Reels"]),
        (lambda: rename_set(path, "Other", replace=True), ["Other"]),
        (lambda: delete_set(path), ["Other"]),
    ):
        made = change()
        assert [*listed()] == names
        undo(made)
        assert listed() == before
    with pytest.raises(abcplay.AbcplayError, match="no longer among"):
        delete_set(os.path.abspath("book.abc"))


def test_a_kept_tune_replaces_no_other_and_is_kept_once(cli):
    books = [book("a.abc", text)[0].book for text in (KESH, KESH.replace("ABA", "ABc"), KESH)]
    assert [Path(keep(each)).name for each in books] == [
        "The Kesh.abc",
        "The Kesh 2.abc",
        "The Kesh.abc",
    ]
