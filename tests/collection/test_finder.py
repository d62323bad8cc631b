import os
from contextlib import closing
from pathlib import Path
from zlib import crc32

import pytest
from support.process import wait_for

from abcplay.collection.books import Name, read_books
from abcplay.collection.catalogue import Catalogue
from abcplay.collection.filters import distinct_values
from abcplay.collection.finder import Finder, Listed
from abcplay.collection.index import Index
from abcplay.errors import AbcplayError

TUNES = {
    "t/a/tunes.abc": [
        ("Return of the Soldier's Joy", "M:C\nK:A", "A2 ce a2 ec|"),
        ("St. Anne's Reel\nT:La Sainte Anne", "R:Reel\nM:C|\nK:D", "A|d2fd Adfa|bagf edcB|"),
        ("Cabbage Leaves", "M:3/4\nK:C", "C,2 G2 c'4|"),
    ],
    "t/b/tunes.abc": [
        ("The Kesh", "R:jig\nM:6/8\nK:G", '"G"~G3 GAB|ABA ABd|edd gdd|edB dBA|'),
        ("The King's Head\nT:Soldiers Joy", "R:reel\nM:C|\nK:D", "AFDF AFDF|"),
    ],
    "t/more.abc": [("Åse's Keshet", "M:6/8\nK:Edor", "EEE BBB|")],
}


@pytest.fixture(autouse=True)
def books(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, tunes in TUNES.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        texts = (f"X:{n}\nT:{t}\nL:1/8\n{h}\n{m}\n\n" for n, (t, h, m) in enumerate(tunes, 1))
        Path(name).write_text("".join(texts), "utf-8")


def search(text="", rhythm="", key="", meter="", first=0, count=50, has_music=True):
    books = [book for book, _ in read_books([Name("t")], None, pytest.fail)]
    index = Index(None, lambda work, tunes: (work(tune) for tune in tunes), pytest.fail)
    catalogue = Catalogue(books, index)
    if has_music:
        catalogue.index_music()
    return catalogue.search(text, rhythm, key, meter, first, count)


@pytest.mark.parametrize(
    ("text", "kind", "last_words"),
    [
        ("soldiers joy", "title", ["Head", "Joy"]),
        ("joy soldier's", "title", ["Joy", "Head"]),
        ("soldier", "title", ["Head", "Joy"]),
        ("saint anne", "title", ["Reel"]),
        ("KESH", "title", ["Kesh", "Keshet"]),
        ("ases", "title", ["Keshet"]),
        ("cabbage", "title", ["Leaves"]),
        ("3", "title", ["Leaves"]),
        ("d f d a d f a b a g f e", "melody", ["Reel"]),
        ("ddd def efe efa baa", "melody", ["Kesh"]),
        ("(*\\", "title", []),
    ],
)
def test_a_title_or_a_melody_is_found_with_the_best_first(text, kind, last_words):
    found = search(text)
    rows = found.rows[:1] if kind == "melody" else found.rows
    assert (found.kind, [row.title.split()[-1] for row in rows]) == (kind, last_words)


def test_a_row_tells_a_setting_from_others():
    assert search("sainte").rows[0][2:] == (
        *(2, "St. Anne's Reel", "La Sainte Anne", "a/tunes"),
        crc32(Path("t/a/tunes.abc").read_bytes()),
        *("D", "C|", "Reel", "A | d2fd Adfa | bagf edcB"),
    )
    assert search("cabbage").rows[0].opening == "C,Gc'2"
    assert [row.book for row in search("kesh").rows] == ["b/tunes", "more"]


def test_filters_and_pages():
    assert [row.title for row in search("kesh", key="e dorian").rows] == ["Åse's Keshet"]
    found = search(rhythm="reel", meter="2/2", first=1, count=5)
    assert ([row.title for row in found.rows], found.total) == (["The King's Head"], 2)
    assert "no tune has the rhythm `waltz`" in search(rhythm="waltz").advice
    assert "did you mean `The Kesh`" in search("the kehs").advice


def test_the_list_is_narrowed_to_the_tunes_that_fit_an_instrument():
    with closing(Finder(["t"], None)) as finder:
        finder.choices()
        wait_for(lambda: finder.progress is None)
        titles = {row.title for row in finder.search(tab="whistle").rows}
        assert "The Kesh" in titles and "Cabbage Leaves" not in titles
        assert "none of these tunes fits" in finder.search("kesh", key="G", tab="whistle:Eb").advice


def test_the_rhythm_filter_says_what_it_cannot_judge():
    assert search(rhythm="jig").advice.startswith("3 tunes name no rhythm")
    assert search(rhythm="jig", meter="6/8").advice.startswith("1 tune names no rhythm")
    assert search("sainte", rhythm="reel").advice == ""


@pytest.mark.parametrize(
    ("field", "written", "offered"),
    [
        ("meter", "C;4/4;C|;6/8;2+2+3/8;7/8;C", "4/4;2/2;6/8;2+2+3/8;7/8"),
        ("key", "HP;Hp;G;Gm", "HP;G;Gm"),
        ("rhythm", "Jig;jig;jigg;Double Jig;slip jig;Reels;reel, jig;", "jig;reels;slip jig"),
        ("rhythm", "air;air;slow air;Song;songs;6/8 march", "air;song;slow air;6/8 march"),
    ],
)
def test_a_filter_offers_each_meaning_once(field, written, offered):
    assert distinct_values(field, written.split(";")) == offered.split(";")


def test_titles_are_found_before_the_music_is_indexed():
    assert search("kesh", has_music=False).rows[0].title == "The Kesh"
    assert "being indexed" in search("kesh", key="G", has_music=False).advice


def last_tune(rows, score):
    return [(len(rows) - 1, score)]


def test_a_finder_searches_in_another_process_and_follows_saves():
    with closing(Finder(["t"], "cache")) as finder:
        assert finder.search("kesh").total == 2
        wait_for(lambda: finder.progress is None)
        assert finder.choices()["rhythm"] == ["reel", "jig"]
        (row,) = finder.search(key="G").rows
        assert finder.tune(row).title == "The Kesh"
        with pytest.raises(AbcplayError, match="`H` is not a key"):
            finder.search(key="H")
        assert finder.call(last_tune, 1).rows[0].title == "Åse's Keshet"
        Path("t/new.abc").write_text("X:1\nT:Kesh Anew\nK:G\nG\n")
        finder.refresh()
        wait_for(lambda: finder.search("kesh").total == 3)
    assert os.path.exists("cache/index.sqlite")


def test_a_finder_opens_only_the_files_that_were_named():
    finder = Finder(["t/a"], None)
    for file, position in ("t/more.abc", 1), ("t/a/../more.abc", 1), ("t/a/tunes.abc", 4):
        with pytest.raises(AbcplayError, match="no longer in the files"):
            finder.tune(Listed(file, position, 1, "", crc32(Path(file).read_bytes())))


def test_a_row_keeps_its_tune_when_the_book_is_edited():
    book = Path("t/b/tunes.abc")
    with closing(Finder(["t/b"], None)) as finder:
        kesh, head = finder.search().rows
        assert finder.tune(kesh).title == "The Kesh"
        book.write_text("X:1\nT:New\nK:C\nC|\n\n" + book.read_text().replace("King's", "Queen's"))
        assert finder.tune(kesh)[1:3] == (2, 18)
        with pytest.raises(AbcplayError, match="has changed"):
            finder.tune(head)
        wait_for(lambda: finder.search().total == 3)
