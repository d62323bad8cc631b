import json
import os
import subprocess
import sys
from pathlib import Path

import platformdirs
import pytest
from support.process import ROOT, SAMPLES

from abcplay import user_folders
from abcplay.cli import config
from abcplay.cli.arguments import build_parser, read_arguments

BOOK = str(SAMPLES / "tunebook.abc")


@pytest.fixture(autouse=True)
def save(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / "config"))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    path = tmp_path / "config/abcplay/config.toml"
    path.parent.mkdir(parents=True)

    def save(text, encoding="utf-8"):
        path.write_text(text, encoding)
        return path

    return save


def read(*words):
    return read_arguments([BOOK, *words])


def test_keys_mean_what_their_options_do(save):
    words = "--speed 80 --instrument fiddle --instrument alto=41 --no-chords --swing 3:2 --count-in"
    typed = read(*words.split(), "--port", "2", "--transpose", "-2", "--mute", "drums", "--shuffle")
    save(
        'speed = 80\ninstrument = ["fiddle", "alto=41"]\nno-chords = true\nswing = "3:2"\n'
        'count-in = true\nport = 2\ntranspose = -2\nmute = "drums"\nshuffle = true\nplain = false',
        "utf-8-sig",
    )
    assert (
        read()._replace(configured=frozenset(), typed=typed.typed) == typed != read("--no-config")
    )


def test_the_command_line_wins(save):
    save('speed = 80\ntranspose = 2\ninstrument = ["fiddle", "alto=oboe"]')
    settings = read("--transpose", "0", "--instrument", "flute").settings
    assert [*map(settings.field, ("speed", "transpose", "instruments"))] == [80, 0, ((None, 73),)]


@pytest.mark.parametrize(
    ("words", "output"),
    [
        ("", ("Piano", None, None)),
        ("--port other", ("other", None, None)),
        ("-o a.wav", (None, "fluidsynth", "/a.sf2")),
        ("--synth builtin", (None, "builtin", "/a.sf2")),
        ("--soundfont b.sf2", (None, "fluidsynth", "b.sf2")),
    ],
)
def test_a_port_and_a_synthesizer_can_both_be_set(save, words, output):
    save('soundfont = "/a.sf2"\nport = "Piano"\nsynth = "fluidsynth"')
    assert read(*words.split()).settings.output == output


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("loop = true", "-o a.mid"),
        ("loop = true", "--times 2"),
        ('format = "wav"', ""),
        ('format = "wav"', "-o a.mid"),
        ("json = true", ""),
        ("shuffle = true", "--list"),
        ("shuffle = true", "--find GABcdefg"),
        ('library = ["elsewhere"]', ""),
    ],
)
def test_a_setting_gives_way_where_it_does_not_suit(save, text, words):
    save(text)
    assert read(*words.split()) == read(*words.split(), "--no-config")


def test_a_setting_holds_where_it_suits(save):
    save('format = "wav"\njson = true\nloop = true')
    assert read("-o", "out/").target.format == "wav"
    assert read("-l").json and read().settings.practice.loop


def test_paths_mean_the_same_from_anywhere(save, tmp_path):
    folder = save('library = ["~/tunes", "near.abc", "/far"]\nsoundfont = "a.sf2"').parent
    arguments = read_arguments([])
    assert arguments.selection.files == (f"{tmp_path}/home/tunes", f"{folder}/near.abc", "/far")
    assert arguments.settings.output.soundfont == f"{folder}/a.sf2"


def test_the_library_is_searched_when_no_file_is_named(save, cli):
    save(f"library = ['{SAMPLES}', '{BOOK}', 'moved']")
    outcome = cli("-t", "kettle", "-l", "--json")
    assert (json.loads(outcome.out)["file"], outcome.status) == (BOOK, 1)
    assert outcome.err.endswith("moved: No such file or directory\n")
    assert "or list a library in" in cli("-t", "kettle", "--no-config").err


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('sondfont = "a"', "there is no key `sondfont`; did you mean `soundfont`?"),
        ("count_in = true", "did you mean `count-in`?"),
        ("chords = false", "did you mean `no-chords`?"),
        ("zzz = 1", "choose from library, "),
        ('synth = "fluid"', "synth: `fluid` is not a choice; did you mean `fluidsynth`?"),
        ('instrument = "violn"', "try violin"),
        ("speed = 2", "speed: `2` is not a number from 5 to 1000"),
        ("speed = nan", "speed: `nan` is not a number"),
        ("speed = true", "speed: write a number"),
        ("speed = [80]", "speed: it takes one value"),
        ('loop = "yes"', "loop: write true or false"),
        ('[instrument]\nalto = "oboe"', "instrument: write a number, or text"),
        ('library = [""]', "library: `` is not a path"),
        ('library = "\\u0000"', "is not a path"),
        ('output = "a.mid"', "`output` belongs on the command line: it is a command"),
        ('tune = "kesh"', "it would hide most of your tunes"),
        ("instrument = fiddle", "line 1, column 14"),
        ('library = "C:\\Users"', "'single quotes'"),
        ('"\\u001b[2J" = 1', "there is no key `\ufffd[2J`"),
    ],
)
def test_a_mistake_is_named_with_its_file(save, cli, text, message):
    path = save(text)
    outcome = cli(BOOK, "--list")
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert f"{path}: " in outcome.err and message in outcome.err
    assert cli(BOOK, "--list", "--no-config").status == cli("--completion", "bash").status == 0


def test_a_file_that_cannot_be_read_is_named(save, cli):
    path = save("speed = 80", "utf-16")
    assert "must be saved as UTF-8" in cli(BOOK).err
    path.unlink()
    path.mkdir()
    assert f"{path}: Is a directory" in cli(BOOK).err
    path.rmdir()
    path.symlink_to("moved.toml")
    assert f"{path}: No such file" in cli(BOOK).err


@pytest.mark.parametrize("path", [r"D:\tunes\reels", r"C:\folk\new", r"books\book.abc"])
def test_a_windows_path_in_double_quotes_is_explained_where_it_is_used(save, cli, path):
    save(f'library = "{path}"')
    outcome = cli("--list")
    assert outcome.status == 2 and f"use single quotes: '{path}'" in outcome.err
    assert cli(BOOK, "--list")[::2] == (0, "")
    save(f"library = ['{BOOK}', \"{path}\"]")
    outcome = cli("--list")
    assert outcome.status == 1 and "single quotes" in outcome.err and "Kettle" in outcome.out
    save(f'soundfont = "{path}"')
    assert "soundfont: a backslash" in cli(BOOK, "-t1", "-o", "a.wav").err
    assert cli(BOOK, "-t1", "-o", "a.mid").status == 0


def test_a_folder_may_really_have_a_tab_in_its_name(save, cli):
    folder = save('library = "a\\tb"').parent / "a\tb"
    folder.mkdir()
    (folder / "a.abc").write_text("X:1\nK:C\nC")
    assert cli("--list")[::2] == (0, "")


def test_a_user_with_no_home_folder_can_write_search_and_be_told_why(cli, monkeypatch):
    def unknown(uid):
        raise KeyError(uid)

    monkeypatch.setattr("pwd.getpwuid", unknown)
    for name in "HOME", "XDG_CONFIG_HOME", "XDG_CACHE_HOME":
        monkeypatch.delenv(name)
    assert cli(BOOK, "-t1", "-o", "a.mid") == (0, "Wrote a.mid\n", "")
    outcome = cli(BOOK, "--meter", "6/8", "--list")
    assert outcome.status == 0 and "Kettle" in outcome.out and "no home folder" in outcome.err
    assert cli("-t", "kettle").status == 2
    assert not os.path.exists("~")


def test_every_key_is_documented():
    manual = (ROOT / "docs/collection.md").read_text("utf-8")
    assert [key for key in config.keys(build_parser()) if f"`{key}`" not in manual] == []


@pytest.mark.parametrize("system", ["linux", "darwin", "win32", "freebsd14"])
def test_the_places_are_those_of_platformdirs_unless_xdg_names_others(
    system, monkeypatch, tmp_path
):
    from platformdirs import macos, unix, windows

    kind = {"darwin": macos.MacOS, "win32": windows.Windows}.get(system, unix.Unix)
    monkeypatch.setattr(sys, "platform", system)
    monkeypatch.setattr(platformdirs, "PlatformDirs", kind)
    monkeypatch.setattr(windows, "get_win_folder", windows.get_win_folder_from_env_vars)
    monkeypatch.setenv("LOCALAPPDATA", str(tmp_path / "Local"))
    assert user_folders.config_path() == f"{tmp_path}/config/abcplay/config.toml"
    assert user_folders.cache_folder() == f"{tmp_path}/cache/abcplay"
    monkeypatch.delenv("XDG_CONFIG_HOME")
    monkeypatch.delenv("XDG_CACHE_HOME")
    theirs = kind("abcplay", appauthor=False)
    assert Path(user_folders.config_path()) == theirs.user_config_path / "config.toml"
    assert user_folders.cache_folder() == theirs.user_cache_dir


def test_one_tune_with_no_file_imports_nothing_for_collections(tmp_path):
    environment = {name: text for name, text in os.environ.items() if "XDG" not in name}
    command = [sys.executable, "-X", "importtime", "-m", "abcplay", BOOK, "-t1", "-oa.mid"]
    done = subprocess.run(command, env=environment, cwd=tmp_path, capture_output=True, text=True)
    imported = {line.split()[-1] for line in done.stderr.splitlines()}
    assert "abcplay.user_folders" in imported and done.stdout == "Wrote a.mid\n"
    assert not imported & {"platformdirs", "tomllib", "sqlite3", "hashlib", "numpy"}


def test_it_says_when_a_key_changes_written_abc(save, cli):
    save("transpose = 2\nauto-chords = true")
    Path("bare.abc").write_text("X:1\nT:No chords\nM:4/4\nL:1/4\nK:G\nGABc|d2G2|\n")
    err = cli(BOOK, "bare.abc", "-o", "a.abc").err
    assert "changed by `transpose` and `auto-chords` in config.toml" in err
    assert "`transpose`" not in cli(BOOK, "--transpose", "D", "-o", "b.abc").err
    assert not cli(BOOK, "-t1", "-o", "a.mid").err


def test_it_says_nothing_of_a_key_that_changes_nothing(save, cli):
    save('transpose = "G"\nauto-chords = true')
    Path("g.abc").write_text('X:1\nT:In G\nL:1/4\nK:G\n"G"GABc|\n')
    assert not cli("g.abc", "-o", "a.abc").err
    assert Path("a.abc").read_text() == Path("g.abc").read_text()
