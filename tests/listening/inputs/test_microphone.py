import os
import subprocess
import sys

import pytest

pytest.importorskip("miniaudio")

ALSA = """
pcm.busy { type hw card 31 hint.description "Busy one" }
pcm.free { type null hint.description "Free one" }
"""


@pytest.mark.skipif(sys.platform != "linux", reason="ALSA is Linux's")
def test_an_input_that_cannot_be_opened_does_not_hide_the_others(tmp_path):
    (tmp_path / "asound.conf").write_text(ALSA)
    script = "from abcplay.listening.inputs.microphone import _devices_of as of; print(of('ALSA'))"
    env = os.environ | {"ALSA_CONFIG_PATH": str(tmp_path / "asound.conf")}
    listed = subprocess.check_output([sys.executable, "-c", script], env=env, text=True)
    assert "Busy one" in listed and "Free one" in listed
