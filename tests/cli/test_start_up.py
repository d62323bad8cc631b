"""Start-up is most of the time for one tune, so it must import only what that tune needs."""

import os
import subprocess
import sys
from pathlib import Path

REEL = Path(__file__).parents[2] / "samples" / "reel.abc"
SCRIPT = """
import sys
before = set(sys.modules)
from abcplay.__main__ import launch
assert launch() == 0
print(*set(sys.modules) - before)
"""
OWN = """api importing engraving listening repertoire transport page workers.process
    cli.config cli.live cli.progress collection.index export.audio export.file_names
    notation.writing notation.layout notation.grammar.lyrics notation.fields.part_order
    notation.lines.includes notation.lines.slips score.form.jumps score.harmony score.midi.drums
    score.words.bare_tempo score.words.vocabulary performance.practice performance.rubato
    playback.synth playback.ports"""
STANDARD = """concurrent difflib json logging pathlib pickle random shutil sqlite3 subprocess
    tempfile textwrap threading tomllib"""


def test_one_plain_tune_imports_no_library_and_nothing_for_rarer_work(tmp_path):
    command = [sys.executable, "-c", SCRIPT, REEL, "-q", "-o", tmp_path / "reel.mid"]
    unconfigured = os.environ | {"XDG_CONFIG_HOME": str(tmp_path)}
    modules = set(subprocess.check_output(command, text=True, env=unconfigured).split())
    assert "abcplay.export.midi.packing" in modules
    assert {name.split(".")[0] for name in modules} - sys.stdlib_module_names == {"abcplay"}
    assert modules & {*STANDARD.split(), *(f"abcplay.{name}" for name in OWN.split())} == set()
