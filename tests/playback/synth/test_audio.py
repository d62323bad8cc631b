import numpy as np
import pytest
from support import servers
from support.music import tune
from support.process import SAMPLES
from support.sound import decibels, pitch, read_wav

import abcplay
from abcplay.playback.synth.renderer import Renderer
from abcplay.playback.synth.sound_device import AudioBuffer


@pytest.fixture(params=["builtin", "fluidsynth"])
def render(request, tmp_path):
    if request.param == "fluidsynth":
        servers.soundfont()

    def render(piece, **options):
        piece = abcplay.parse(tune(piece))[0] if isinstance(piece, str) else piece
        abcplay.perform(piece, **options).write(tmp_path / "a.wav", synth=request.param)
        return read_wav(tmp_path / "a.wav")

    return render


@pytest.mark.parametrize(("sample", "tune_voice"), [("reel", "1"), ("hymn", "S"), ("pipes", "1")])
def test_the_tune_is_above_the_backing(render, sample, tune_voice):
    piece = abcplay.read(SAMPLES / f"{sample}.abc")[0]
    melody, backing = (
        render(piece, bars=(1, 2), **{way: tune_voice})[0] for way in ("solo", "mute")
    )
    assert 0 < decibels(melody) - decibels(backing) < 15


def test_the_loudest_music_does_not_clip(render):
    voices = "\n".join(f"V:{n}\n%%MIDI control 7 127\n!ffff![C,G,CEGceg]2|" for n in range(6))
    assert 0.7 < np.abs(render(voices, instrument="organ")[0]).max() < 0.98


def test_the_last_note_rings_out(render):
    samples, rate = render("C", instrument="harp", tempo=120)
    assert len(samples) > 0.6 * rate and np.abs(samples[-rate // 20 :]).max() < 0.003


def test_a_quarter_tone_is_heard(render):
    natural, raised = (render(note, instrument="ocarina")[0][4410:22050] for note in ("a", "^/a"))
    assert pitch(raised, 44100) - pitch(natural, 44100) == pytest.approx(0.5, abs=0.1)


def test_the_built_in_instruments_are_about_as_loud_as_each_other(tmp_path):
    levels = []
    for instrument in "piano", "accordion", "fiddle", "flute", "guitar", "pipes":
        performance = abcplay.perform(abcplay.parse(tune("G/B/"))[0], instrument=instrument)
        performance.write(tmp_path / "a.wav", synth="builtin")
        levels.append(decibels(read_wav(tmp_path / "a.wav")[0][:26000]))
    assert max(levels) - min(levels) < 7


@pytest.mark.parametrize("synth", ["builtin", "fluidsynth"])
def test_soundfonts(tmp_path, synth):
    performance = abcplay.perform(abcplay.parse(tune("a"))[0], instrument="ocarina")
    performance.write(tmp_path / "a.wav", synth=synth, soundfont=servers.soundfont())
    samples = read_wav(tmp_path / "a.wav")[0][4410:22050]
    assert round(pitch(samples, 44100)) == 81 and -32 < decibels(samples) < -10
    for content in b"text", b"RIFF\0\0\0\0sfbk, but cut short":
        (tmp_path / "bad.sf2").write_bytes(content)
        with pytest.raises(abcplay.AbcplayError, match=r"bad\.sf2: .*SoundFont"):
            performance.write(tmp_path / "b.wav", synth=synth, soundfont=tmp_path / "bad.sf2")


def test_the_reservoir_fills_before_it_flows_and_counts_underruns():
    buffer = AudioBuffer(rate=1000)
    buffer.put(b"abcd" * 50)
    assert buffer.take(10) == bytes(40)
    buffer.put(b"abcd" * 50)
    assert (buffer.take(90), buffer.underruns) == (b"abcd" * 90, 0)
    assert (buffer.take(20), buffer.underruns) == (b"abcd" * 10 + bytes(40), 1)


def test_sound_fades_back_in_after_a_key():
    class Steady:
        rate = 1000

        def send(self, message):
            pass

        def render(self, frames):
            return np.full((frames, 2), 0.5, np.float32)

    blocks = []
    renderer = Renderer(Steady(), blocks.append)
    renderer._take_back(0)
    for moment in 0.1, 0.5:
        renderer.wait_until(moment)
    left = np.frombuffer(b"".join(blocks), np.int16)[::2]
    assert (left[0], left[-1]) == (0, 16383) and np.diff(left).max() < 100


def test_a_key_cuts_the_reservoir_to_a_moment_that_fades():
    buffer = AudioBuffer(rate=1000)
    buffer.put(b"abcd" * 1000)
    assert buffer.cut() == 920
    kept = buffer.take(80)
    assert kept.startswith(b"abcd" * 75) and kept.endswith(b"\0\0")
