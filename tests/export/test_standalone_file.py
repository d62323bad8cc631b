"""What `-o x.html` writes, read as text."""

import json
import re

import pytest
from support.process import SAMPLES, run

from abcplay.export.html.scripts import joined

pytest.importorskip("verovio")


def book(count):
    return "".join(f"X:{n}\nT:Tune {n}\nL:1/4\nK:C\nCE|\n\n" for n in range(1, count + 1))


def music(path):
    return json.loads(re.search('application/json">(.*?)</script>', path.read_text())[1])


def test_a_four_part_hymn_is_under_a_megabyte(tmp_path):
    assert run(SAMPLES / "hymn.abc", "-q", "-o", path := tmp_path / "a.html") == (0, "", "")
    assert len(music(path)["tunes"][0]["voices"]) == 4
    assert path.stat().st_size < 1_000_000


@pytest.mark.parametrize("option", [("--mute", "2"), ("--solo", "1"), ("--volume", "2=0")])
def test_a_silent_voice_can_be_turned_up(tmp_path, option):
    duet = "X:1\nK:C\nV:1\nc|\nV:2\nE|\n"
    assert run("-", *option, "-o", tmp_path / "a.html", input=duet).status == 0
    _, second = music(tmp_path / "a.html")["tunes"][0]["voices"]
    [[_, _, _, gain, _]] = second["notes"]
    assert second["isMuted"] and gain > 0.01


def test_fifty_tunes_share_their_sounds_and_one_more_is_refused(tmp_path):
    assert run("-", "-o", path := tmp_path / "a.html", input=book(50)).status == 0
    assert (len(music(path)["tunes"]), len(music(path)["sounds"])) == (50, 2)
    outcome = run("-", "-o", tmp_path / "b.html", input=book(51))
    assert outcome.status == 2 and "at most 50 tunes, not 51" in outcome.err
    assert list(tmp_path.iterdir()) == [path]


def test_a_tune_that_cannot_be_played_is_named_and_left_out(tmp_path):
    empty = "X:9\nT:Empty\nK:C\n\n"
    outcome = run("-", "-o", path := tmp_path / "a.html", input=empty + book(1))
    assert outcome.status == 1 and "no-music" in outcome.err
    assert re.findall('<section aria-label="(.*?)"', path.read_text()) == ["Tune 1"]
    assert run("-", "-o", tmp_path / "b.html", input=empty).status == 1
    assert list(tmp_path.iterdir()) == [path]


def test_modules_are_joined_after_those_that_they_import(tmp_path):
    (tmp_path / "a.js").write_text(
        'import { b } from "./b.js";\nimport { C } from "./c.js";\nb();\n'
    )
    (tmp_path / "b.js").write_text('import { C } from "./c.js";\nexport function b() {}\n')
    (tmp_path / "c.js").write_text("const own = 1;\nexport class C {}\n")
    script = joined(tmp_path / "a.js")
    assert re.findall(r"const \{ (\w*) \} =", script) == ["C", "b", ""]
    assert "import" not in script and "export" not in script
