import re
import shutil
import sys

import pytest
from support.music import tune
from support.process import PATIENCE, ROOT, SAMPLES, running

import abcplay


def test_the_documented_examples_print_what_they_say(recorder, tmp_path):
    page = (ROOT / "docs/library.md").read_text("utf-8")
    script = "".join(re.findall(r"(?s)```python\n(.*?)```", page))
    shutil.copytree(SAMPLES, tmp_path / "samples")
    command = [sys.executable, "-c", script.replace('"FluidSynth"', '"recorder"')]
    with running(command, recorder.env, cwd=tmp_path) as process:
        out, err = process.communicate(timeout=PATIENCE)
    assert (out.splitlines(), err) == (re.findall(r"# prints: (.*)", script), "")
    assert (tmp_path / "waltz.mid").exists() and (tmp_path / "waltz.wav").exists()
    recorder.wait(lambda: recorder.struck() and not recorder.sounding())


def test_every_public_name_is_documented():
    page = (ROOT / "docs/library.md").read_text("utf-8")
    names = [*abcplay.__all__, *abcplay.perform.__kwdefaults__]
    assert [name for name in names if not re.search(rf"`{name}\b", page)] == []


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("no tune", {}, "no-music"),
        (tune("C"), {"speed": 0}, "speed must be from 5 to 1000"),
        (tune("C"), {"transpose": 1.5}, "transpose must be a whole number"),
        (tune("C"), {"instrument": {"1": "kazoo"}}, "no instrument `kazoo`"),
        (tune("C"), {"solo": "alto"}, "no voice `alto`"),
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
