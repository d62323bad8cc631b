"""Every sample, from its file to the notes in its MIDI file.

The notes in `expected/` are what abc2midi 4.84 plays once graces, decorations, chord symbols and
`R:` are taken out, with `%%MIDI ratio 3 1` and `chordattack 0`, rounded to a 24th of a quarter.
"""

from pathlib import Path

import pytest
from support.music import Heard
from support.process import SAMPLES

EXPECTED = Path(__file__).parent / "expected"


@pytest.mark.parametrize("sample", sorted(SAMPLES.glob("*.abc")), ids=lambda path: path.stem)
def test_sample(cli, sample):
    assert cli(sample, "-q", "--strict", "--plain", "-o", "out/") == (0, "", "")
    played = [Heard(path.read_bytes()).notes for path in sorted(Path("out").iterdir())]
    expected = (EXPECTED / f"{sample.stem}.txt").read_text().split("\n\n")
    assert [sorted(map(str, notes)) for notes in played] == [sorted(t.split()) for t in expected]
