"""Where the page says that a note or a problem is."""

from support.bench import tunes_of

from abcplay.collection.books import BookFile
from abcplay.notation.diagnostics import Log
from abcplay.page.sheets import _problem, source_of
from abcplay.setlist.preparing import score_of, staff_of
from abcplay.setlist.settings import Settings


def places_of_the_last_note(score):
    note, log = score.voices[0].bars[-1].notes[-1].written, Log(score.piece.source)
    log.add("long-bar", note, "it is too long", "see --check")
    problem, source = _problem(*log), source_of(score, note.start)
    return problem["place"], source["place"], problem["excerpt"] + source["excerpt"]


def test_abc_has_lines_and_an_imported_score_has_parts_and_bars():
    typed = score_of(tunes_of("V:1 name=Alto\nC4|D4|\nV:2 name=Bass\nC,4|D,4|")[0], Settings())
    assert places_of_the_last_note(typed) == ("line 8", "<string>, line 8", ["C4|", "D4", "|"] * 2)
    file = BookFile("scores/song.musicxml", staff_of(typed, Settings())[0], None)
    imported = score_of(file.tunes[0], Settings())
    assert places_of_the_last_note(imported) == ("Alto, bar 2", "song.musicxml, Alto, bar 2", [])
