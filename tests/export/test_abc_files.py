"""`-o x.abc` from end to end: whole files, sets, what is not transposed, and `--fix`."""

from pathlib import Path

import abcplay

BOOK = "% \u00a9 Ann\nC:Ann\n\nX:4\nT:One\nK:G\nGA|\n\nText.\n\n"
BOOK += "X:4\nT:No music\n\nX:9\nT:Two\nK:D\nDF|\n"
SLIPS = "X:1\r\nT:Caf\u00e9\r\nM:2/4\r\nL:18\r\nK:G\r\nGABc I GABc|\r\n\r\nG4|G3|G4|]\r\n"


def saved(text, name="in.abc", encoding="utf-8"):
    Path(name).write_bytes(text.encode(encoding))
    return name


def test_a_transposed_file_keeps_its_header_its_text_and_its_entries_with_no_music(cli):
    assert cli(saved(BOOK), "--transpose", 2, "-o", "out.abc") == (0, "Wrote out.abc\n", "")
    moved = BOOK.replace("K:G\nGA", "K:A\nAB").replace("K:D\nDF", "K:E\nEG")
    assert Path("out.abc").read_text("utf-8") == moved


def test_the_library_writes_the_same(cli):
    assert abcplay.write(abcplay.read(saved(BOOK)), "out.abc") == ()
    assert Path("out.abc").read_text("utf-8") == BOOK


def test_an_entry_with_no_music_makes_no_file_by_itself(cli):
    status, _, err = cli(saved("X:1\nT:No music\n"), "-o", "out.abc")
    assert (status, "no-music" in err, Path("out.abc").exists()) == (1, True, False)


def test_a_tune_that_cannot_be_changed_stays_in_its_file_and_is_named(cli):
    rest = "X:2\nT:Old\nK:C\n+F+ C|\n\nX:3\nT:Huge\nK:C\nZ99999|\n"
    status, _, err = cli(saved("X:1\nT:t\nK:C\nC|\n\n" + rest), "--transpose", 12, "-o", "out.abc")
    assert (status, err.count("it is copied as it was")) == (1, 2)
    assert Path("out.abc").read_text() == "X:1\nT:t\nK:C\nc|\n\n" + rest


def test_a_set_is_written_with_its_name_and_times(cli):
    words = saved(BOOK), "-t", "Two", "-t", "One", "--set", "--title", "Ours", "--times", 2
    assert cli(*words, "-o", "set.abc") == (0, "Wrote set.abc\n", "")
    assert Path("set.abc").read_text("utf-8") == (
        "% \u00a9 Ann\n\n%%abcplay:set Ours\n\nX:9\nT:Two\n%%abcplay:times 2\nC:Ann\nK:D\nDF|\n\n"
        "X:4\nT:One\n%%abcplay:times 2\nC:Ann\nK:G\nGA|\n\nText.\n"
    )
    assert cli("set.abc", "-o", "again.abc").status == 0
    assert Path("again.abc").read_bytes() == Path("set.abc").read_bytes()


def test_what_is_not_transposed_is_said(cli):
    text = 'X:1\nT:t\nK:G\n"_Em"G"_D7"A|\n\nBc|\n'
    status, _, err = cli(saved(text), "--transpose", 2, "-o", "out.abc")
    assert status == 1 and "the music on line 6 was not transposed" in err
    assert err.count("reads as a chord") == 1
    assert cli("in.abc", "--transpose", 2, "--fix", "-o", "all.abc").status == 0
    assert Path("all.abc").read_text() == 'X:1\nT:t\nK:A\n"_Em"A"_D7"B|\ncd|\n'


def test_so_is_a_tune_with_no_number_above_the_first(cli):
    name = saved("T:a\nK:G\nGA|\n\nX:2\nT:b\nK:G\nGA|\n")
    assert "line 3 was not transposed" in cli(name, "--transpose", 2, "-o", "out.abc").err


def test_check_counts_what_fix_then_lists_and_mends(cli):
    name = saved(SLIPS, encoding="cp1252")
    assert cli(name, "--check").out.endswith("--fix -o NEW.abc can mend 3 slips\n")
    status, _, err = cli(name, "--fix", "-o", "out.abc")
    assert status == 0 and err.splitlines()[:3] == [
        "abcplay: in.abc:4:1: changed `L:18` to `L:1/8`",
        "abcplay: in.abc:6:6: changed `I` to `|`",
        "abcplay: in.abc:7:1: took out the blank line that ended the tune",
    ]
    assert "in.abc:8:4: warning[short-bar]" in err
    right = SLIPS.replace("L:18", "L:1/8").replace(" I ", " | ").replace("\r\n\r\n", "\r\n")
    assert Path("out.abc").read_bytes() == right.encode("cp1252")
    assert "--fix" not in cli("out.abc", "--check").out
    assert "nothing was mended" in cli("out.abc", "--fix", "-o", "same.abc").err


def test_a_tune_that_is_taken_out_is_mended_with_its_files_header(cli):
    name = saved("L:14\n\nX:1\nT:a\nK:C\nC I D|\n\nX:2\nT:b\nK:C\nE I F|\n")
    assert len(cli(f"{name}:2", "--fix", "-o", "out.abc").err.splitlines()) == 2
    assert Path("out.abc").read_text() == "X:2\nT:b\nL:1/4\nK:C\nE | F|\n"
