"""`--watch` with the commands that do not play."""

import itertools
import os

import pytest
from support.process import ABCPLAY, after, running, soundless, wait_for

from abcplay.cli.watch import Watcher

TUNE = "X:1\nT:First\nK:C\nCDEF|\n"


@pytest.mark.parametrize("way", [["--check"], ["--list"], ["-o", "a.mid"]])
def test_a_file_may_be_missing_whenever_it_is_looked_for(tmp_path, way):
    """Each run renames the file away as it ends, which is the worst moment for a save."""
    setup = (
        "import os; from abcplay.cli import main; gather = main.gather; "
        "main.gather = lambda chosen: (gather(chosen), os.rename('a.abc', 'a.abc~'))[0]; "
        "from abcplay.cli import watch; states = watch._states; looks = open('looks', 'wb', 0); "
        "watch._states = lambda paths: (states(paths), looks.write(b'.'))[0]"
    )
    path, looks = tmp_path / "a.abc", tmp_path / "looks"
    path.write_text(TUNE)

    def wait_for_looks():
        enough = looks.stat().st_size + 3
        wait_for(lambda: looks.stat().st_size >= enough or process.poll() is not None)

    with running([*after(setup), "a.abc", "--watch", *way], soundless(), cwd=tmp_path) as process:
        for save in range(2):
            wait_for(lambda: not path.exists())
            wait_for_looks()
            assert process.poll() is None
            path.write_text(TUNE + "G" * save)
        wait_for(lambda: not path.exists())
        assert process.stdout.readline()


@pytest.mark.parametrize("name", ["new/a.abc", "new"])
def test_what_does_not_exist_yet_is_waited_for(tmp_path, name):
    with running([*ABCPLAY, name, "--watch", "--list"], soundless(), cwd=tmp_path) as process:
        assert "No such file" in process.stderr.readline()
        (tmp_path / "new").mkdir()
        (tmp_path / "new" / "a.abc").write_text(TUNE)
        assert any("First" in line for line in process.stdout)


def test_a_folder_is_watched_for_saves_and_new_files(tmp_path):
    (tmp_path / "reels").mkdir()
    (tmp_path / "a.abc").write_text(TUNE)
    watcher = Watcher([str(tmp_path)], itertools.count(step=60).__next__)

    def saves():
        """In three whole looks, each of which is started and then collected."""
        count = 0
        for _ in range(3):
            assert not watcher.was_saved()
            watcher._looking.join()
            count += watcher.was_saved()
        return count

    assert saves() == 0
    (tmp_path / "a.abc").write_text(TUNE + "G")
    assert saves() == 1
    (tmp_path / "reels" / "new.ABC").write_text(TUNE)
    assert saves() == 1
    (tmp_path / "a.mid").write_text("written by -o")
    os.rename(tmp_path / "a.abc", tmp_path / "a.abc~")
    assert saves() == 0
