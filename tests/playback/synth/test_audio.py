import shutil
from contextlib import closing
from unittest.mock import Mock

import numpy as np
import pytest
from support import servers
from support.fonts import LOOPED, SINE, partials, write_font
from support.music import tune
from support.process import SAMPLES
from support.sound import decibels, pitch, read_wav

import abcplay
from abcplay.playback.synth import open_synth as choosing
from abcplay.playback.synth.soundfont.bank import bank_path
from abcplay.playback.synth.soundfont.generators import G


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


@pytest.mark.parametrize("synth", ["builtin", "fluidsynth"])
def test_what_a_font_lacks_is_played_by_its_nearest(tmp_path, synth):
    servers.soundfont()
    instruments = [[LOOPED | {G.SAMPLE: n}] for n in range(3)]
    presets = {place: [{G.INSTRUMENT: n}] for n, place in enumerate([(1, 9), (3, 41), (8, 73)])}
    font = write_font(tmp_path, instruments, presets, [partials(n) for n in (1, 2, 4)])

    def heard(line):
        performance = abcplay.perform(abcplay.parse(tune(f"%%MIDI {line}\nA2"))[0])
        performance.write(tmp_path / "a.wav", synth=synth, soundfont=font)
        return read_wav(tmp_path / "a.wav")[0][:16000]

    pitches = [round(pitch(heard(f"program {program}"), 44100)) for program in (73, 40, 100)]
    assert pitches == [93, 81, 69]  # the same in another bank, one of its family, the first
    maracas = heard("channel 10")
    assert decibels(maracas) > -50 and round(pitch(maracas, 44100)) not in pitches


def test_fluidsynth_loads_a_font_once_and_starts_each_tune_afresh(tmp_path, monkeypatch):
    shutil.copy(bank_path(), font := tmp_path / "a.sf2")
    servers.soundfont()
    from abcplay.playback.synth import fluid

    monkeypatch.setattr(fluid, "_load", load := Mock(wraps=fluid._load))
    files = []
    for music in "CE", "%%MIDI control 7 20\n%%MIDI program 19\n[GB]", "CE":
        performance = abcplay.perform(abcplay.parse(tune(music))[0])
        performance.write(tmp_path / "a.wav", synth="fluidsynth", soundfont=font)
        files.append((tmp_path / "a.wav").read_bytes())
    assert load.call_count == 1 and files[0] == files[2] != files[1]


def test_a_file_ends_soon_after_its_sound(render):
    samples, rate = render("C", instrument="flute")
    assert len(samples) - np.flatnonzero(np.abs(samples) > 0.002)[-1] < 0.3 * rate


def test_with_no_name_fluidsynth_plays_a_font_that_the_built_in_one_cannot(tmp_path):
    servers.soundfont()
    in_rom = SINE._replace(flags=0x8001)
    font = write_font(tmp_path, [[LOOPED], [{G.SAMPLE: 1}]], waves=[SINE, in_rom])
    with closing(choosing.open_synth(None, font, False)) as synth:
        assert synth.name == "FluidSynth (test.sf2)"


def test_with_no_name_the_built_in_synthesizer_plays_the_system_font(tmp_path, monkeypatch):
    def name_with(*fonts):
        monkeypatch.setattr(choosing, "SYSTEM_SOUNDFONTS", fonts)
        with closing(choosing.open_synth(None, None, live=False)) as synth:
            return synth.name

    (tmp_path / "bad.sf2").write_text("text")
    assert name_with(write_font(tmp_path)) == "the built-in synthesizer (test.sf2)"
    assert name_with() == name_with(str(tmp_path / "bad.sf2")) == "the built-in synthesizer"
