import inspect
import re
import shutil
import sys
from decimal import Decimal

import pytest
from support.music import tune
from support.process import PATIENCE, ROOT, SAMPLES, running

import abcplay
from abcplay.cli.arguments import build_parser
from abcplay.setlist.settings import OPTIONS


def test_the_documented_examples_print_what_they_say(recorder, tmp_path):
    page = (ROOT / "docs/library.md").read_text("utf-8")
    script = "".join(re.findall(r"(?s)```python\n(.*?)```", page))
    shutil.copytree(SAMPLES, tmp_path / "samples")
    command = [sys.executable, "-c", script.replace('"FluidSynth"', '"recorder"')]
    with running(command, recorder.env, cwd=tmp_path) as process:
        out, err = process.communicate(timeout=PATIENCE)
    assert (out.splitlines(), err) == (re.findall(r"# prints: (.*)", script), "")
    assert (tmp_path / "jigs.pdf").exists() and (tmp_path / "waltz.wav").exists()
    recorder.wait(lambda: recorder.struck() and not recorder.sounding())


def test_every_public_name_is_documented():
    page = (ROOT / "docs/library.md").read_text("utf-8")
    names = [*abcplay.__all__, *OPTIONS]
    assert [name for name in names if not re.search(rf"`{name}\b", page)] == []


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("no tune", {}, "no-music"),
        (tune("C"), {"speed": 0}, "speed must be from 5 to 1000"),
        (tune("C"), {"transpose": 1.5}, "transpose must be a whole number"),
        (tune("C"), {"instrument": {"1": "kazoo"}}, "no instrument `kazoo`"),
        (tune("C"), {"solo": "alto"}, "no voice `alto`"),
        (tune("C"), {"transpose": "Dm"}, "transpose: `Dm` is not a tonic"),
        (tune("C"), {"transpse": 2}, "no option `transpse`; did you mean `transpose`"),
        (tune("C"), {"bars": (1, 1), "part": "A"}, "either bars or a part"),
    ],
)
def test_one_exception_for_all_that_can_go_wrong(text, options, message):
    with pytest.raises(abcplay.AbcplayError, match=message):
        abcplay.perform(abcplay.parse(text)[0], **options)


@pytest.mark.parametrize("name", ["tune.abc", "tune.mid"])
def test_a_tune_is_never_written_over(tmp_path, name):
    (tmp_path / name).write_text(tune("C"))
    with pytest.raises(abcplay.AbcplayError, match="cannot write"):
        abcplay.perform(abcplay.read(tmp_path / name)[0]).write(tmp_path / name)
    assert (tmp_path / name).read_text() == tune("C")


# Commands, and what only a terminal or a person at an instrument can use.
NO_KEYWORDS = """
files list check output demo list_ports doctor completion version help no_config
quiet json sheet sheet_port watch identify listen wait input shuffle review due"""


def test_every_flag_has_a_keyword(tmp_path):
    (piece,) = abcplay.parse(tune("C"))
    of_find = {
        "tune": "title",
        "find": "melody",
        "rhythm": "rhythm",
        "key": "key",
        "meter": "meter",
    }
    assert {*of_find.values()} < {*inspect.signature(abcplay.find).parameters}
    flags = {action.dest for action in build_parser()._actions}
    for name in flags - {*NO_KEYWORDS.split(), *of_find}:
        assert abcplay.write(piece, tmp_path / "a.mid", **{name: None}) == ()


@pytest.mark.parametrize(
    "value", [object(), [[]], {1: {}}, b"1", float("nan"), 1j, -(10**400), Decimal("nan")]
)
def test_no_wrong_value_raises_another_error(value, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (piece,) = abcplay.parse(tune("C"))
    calls = [abcplay.perform, abcplay.read, abcplay.find, lambda v: abcplay.write(piece, v)]
    for name in OPTIONS - {"title", "port", "soundfont"} | {"set", "format", "each_voice"}:
        calls.append(lambda v, name=name: abcplay.write(piece, "a.mid", **{name: v}))
    for name in "melody", "key", "meter":
        calls.append(lambda v, name=name: abcplay.find(SAMPLES / "reel.abc", **{name: v}))
    for call in calls:
        with pytest.raises(abcplay.AbcplayError):
            call(value)


@pytest.mark.parametrize("suffix", ["mid", "mp3", "abc", "pdf"])
def test_a_set_is_written_as_the_command_writes_it(cli, tmp_path, suffix):
    jigs = (tune(f"{key}3 {key}3|", f"T:In {key}\nR:jig\nM:6/8", key) for key in "GDC")
    (tmp_path / "tunes").mkdir()
    (tmp_path / "tunes/jigs.abc").write_text("\n".join([*jigs, tune("C")]))
    found = abcplay.find("tunes", rhythm="jig")
    assert [(each.key, each.meter, each.rhythm) for each in found] == [
        (k, "6/8", "jig") for k in "GDC"
    ]
    assert abcplay.write(found, f"a.{suffix}", set=True, transpose="A", swing="3:2") == ()
    cli(
        "tunes",
        "--rhythm",
        "jig",
        "--set",
        "--transpose",
        "A",
        "--swing",
        "3:2",
        "-o",
        f"b.{suffix}",
    )
    assert (tmp_path / f"a.{suffix}").read_bytes() == (tmp_path / f"b.{suffix}").read_bytes()


def test_a_list_is_performed_as_a_set_and_a_folder_is_read():
    pieces = abcplay.parse(tune("C4|") + "\n" + tune("D4|E4|"))
    assert abcplay.perform(pieces, tempo=60, times=2).seconds == 24
    titles = [piece.title for piece in abcplay.read(SAMPLES)]
    assert titles[-3:] == [piece.title for piece in abcplay.read(SAMPLES / "tunebook.abc")][-3:]
    assert len(titles) > 8


def test_find_gives_the_closest_title_first_and_nothing_for_no_match(tmp_path):
    titles = "Keshet Waltz", "Return to Kesh", "The Kesh"
    (tmp_path / "a.abc").write_text("".join(f"X:1\nT:{title}\nK:C\nC\n\n" for title in titles))
    assert abcplay.find(tmp_path, title="kesh")[0].title == "The Kesh"
    assert abcplay.find(tmp_path, title="zzz") == abcplay.find([tmp_path], key="F#m") == []
    with pytest.raises(abcplay.AbcplayError, match="No such file"):
        abcplay.find(tmp_path / "b.abc")


def test_what_is_left_out_of_a_file_is_among_the_diagnostics(tmp_path):
    text = "\n".join(tune(f"P:{part}\nCD?|") for part in "AB" * 60)  # enough for workers
    found = abcplay.write(abcplay.parse(text), f"{tmp_path}/out/", part="A")
    assert len([*(tmp_path / "out").iterdir()]) == 60
    assert [
        (d.name, d.severity, d.line) for d in found if d.line < 10 and d.name != "bar-length"
    ] == [
        ("stray-character", "warning", 7),
        ("left-out", "error", 9),
    ]


def test_released_ways_to_call_keep_working():
    piece = abcplay.read(bytes(SAMPLES / "reel.abc"))[0]
    assert abcplay.perform(piece=piece).seconds == abcplay.perform(piece).seconds
    assert abcplay.parse("C", name="")[0].diagnostics[0].file == ""


def test_a_list_is_a_set_where_that_option_is_none():
    pieces = abcplay.read(SAMPLES / "jigs.abc")[:2]
    assert abcplay.perform(pieces, set=None).seconds == abcplay.perform(pieces).seconds


def test_a_string_is_written_under_a_name_that_every_system_allows(tmp_path):
    abcplay.write(abcplay.parse(tune("CDEF|")), tmp_path)
    assert [path.name for path in tmp_path.iterdir()] == ["string-0001-test.mid"]
