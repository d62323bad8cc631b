"""Options that meet."""

from pathlib import Path

from support.takes import take_of, write_midi

SLIPS = (
    "X:1\nT:One\nM:4/4\nL:18\nK:D\nDFAF GBdB|ceAc d2fd|\n\nX:2\nT:Two\nM:4/4\nL:1/4\nK:G\nG4|g4|\n"
)


def test_a_midi_file_after_the_flag_is_the_take(cli):
    Path("a.abc").write_text(SLIPS)
    write_midi(Path("take.mid"), take_of(SLIPS.split("\n\n")[0], plain=True))
    assert "15 of 15 notes right" in cli("a.abc:1", "--listen", "take.mid").out
    assert "One" in cli("a.abc", "--identify", "take.mid", "--list").out.splitlines()[1]


def test_the_keys_of_config_that_change_abc_give_way_to_fix(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path))
    (tmp_path / "abcplay").mkdir()
    (tmp_path / "abcplay/config.toml").write_text(
        "transpose = 2\nauto-chords = true\nshuffle = true"
    )
    Path("a.abc").write_text(SLIPS)
    assert cli("a.abc", "--fix", "-o", "b.abc").status == 0
    assert Path("b.abc").read_text() == SLIPS.replace("L:18", "L:1/8")


def test_tunes_are_mended_before_they_are_put_together(cli):
    Path("a.abc").write_text(SLIPS)
    status, _, err = cli("a.abc", "--fix", "--together", "-o", "b.abc")
    assert status == 2 and "with --fix first" in err


def test_half_of_what_saves_a_set_names_the_other_half(cli):
    Path("a.abc").write_text(SLIPS)
    assert "add --set" in cli("a.abc", "--title", "Reels", "-o", "b.abc").err
    assert "named with --title" in cli("a.abc", "--set", "--times", "2", "-o", "b.abc").err
