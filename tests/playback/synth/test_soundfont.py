import os
import random
import sys
from pathlib import Path

import numpy as np
import pytest
from support.fonts import COMPRESSED, LOOPED, SINE, between, font_bytes, partials, write_font
from support.music import sequence_of
from support.sound import decibels, pitch

from abcplay import AbcplayError
from abcplay.export.audio.render import write_audio
from abcplay.playback.synth.open_synth import open_synth
from abcplay.playback.synth.soundfont.bank import bank_path
from abcplay.playback.synth.soundfont.font import open_font
from abcplay.playback.synth.soundfont.generators import G

GOOD = font_bytes()


def changed(name, offset, data):
    at = GOOD.index(name) + offset
    return GOOD[:at] + data + GOOD[at + len(data) :]


BAD_FONTS = {
    "this is not a SoundFont": b"",
    "cut off: it has 1,000 of its 2,": GOOD[:1000],
    "`smpl` chunk runs past the end": changed(b"smpl", 4, b"\xff\xff\xff\x7f"),
    "no `igen` chunk": changed(b"igen", 0, b"junk"),
    "instrument zones are out of order or missing": changed(b"ibag", 12, b"\xff\xff"),
    "preset zones are out of order or missing": changed(b"phdr", 32, b"\x09"),
    "names a sample that it does not have": font_bytes([[{G.SAMPLE: 1}]]),
    "names an instrument that": font_bytes(presets={(0, 0): [{G.INSTRUMENT: 40000}]}),
    "a sample lies outside": changed(b"shdr", 32, b"\xff\xff\xff"),
    "no sample rate": font_bytes(waves=[SINE._replace(rate=0)]),
    "ROM": font_bytes(waves=[SINE._replace(flags=0x8001)]),
    "no instruments": font_bytes(presets={}),
    "of version 1": font_bytes(version=1),
    "too many chunks": b"RIFF\4\0\1\0sfbk" + bytes(1 << 16),
}


@pytest.mark.parametrize("cause", BAD_FONTS)
def test_a_bad_font_is_refused_with_its_cause(tmp_path, cause):
    (tmp_path / "bad.sf2").write_bytes(BAD_FONTS[cause])
    with pytest.raises(AbcplayError, match=rf"bad\.sf2: .*{cause}"):
        open_synth("builtin", str(tmp_path / "bad.sf2"), live=False)


def test_what_is_not_a_file_is_refused(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    for name, cause in ("pipe", "not a SoundFont"), (".", "not a SoundFont"), ("x", "No such file"):
        with pytest.raises(AbcplayError, match=cause):
            open_synth(None, str(tmp_path / name), live=False)


def test_a_font_stays_open_until_it_changes(tmp_path):
    first = open_font(path := write_font(tmp_path))
    assert open_font(path) is first
    assert open_font(write_font(tmp_path, [[LOOPED], [LOOPED]])) is not first


def held_note(synth, program):
    for message in (0xC0, program), (0x90, 69, 100):
        synth.send(bytes(message))
    samples = synth.render(44100)[-8000:, 0]
    synth.silence()
    return samples


def two_instruments(flags):
    waves = [partials(n, periods=80)._replace(flags=flags) for n in (1, 2)]
    return font_bytes([[LOOPED], [LOOPED | {G.SAMPLE: 1}]], waves=waves, version=3)


def test_a_compressed_font_sounds_and_loops_as_a_plain_one(tmp_path):
    (tmp_path / "a.sf2").write_bytes(two_instruments(1))
    (tmp_path / "a.sf3").write_bytes(two_instruments(1 | COMPRESSED))
    for program, wanted in enumerate([69, 81]):
        plain, compressed = (
            held_note(open_synth("builtin", str(tmp_path / name), False), program)
            for name in ("a.sf2", "a.sf3")
        )
        assert pitch(compressed, 44100) == pytest.approx(wanted, abs=0.05)
        assert decibels(compressed - plain) < decibels(plain) - 30


def test_a_compressed_sample_is_decoded_only_when_it_is_played(tmp_path):
    data = two_instruments(1 | COMPRESSED).replace(b"OggS", b"junk", 1)
    (tmp_path / "a.sf3").write_bytes(data)
    synth = open_synth("builtin", str(tmp_path / "a.sf3"), False)
    assert round(pitch(held_note(synth, 1), 44100)) == 81
    with pytest.raises(AbcplayError, match=r"a\.sf3: .*sample cannot be decoded"):
        held_note(synth, 0)


def test_a_compressed_font_needs_its_decoder(tmp_path, monkeypatch):
    (tmp_path / "a.sf3").write_bytes(two_instruments(1 | COMPRESSED))
    monkeypatch.setitem(sys.modules, "soundfile", None)
    with pytest.raises(AbcplayError, match="needs the soundfile library"):
        open_synth("builtin", str(tmp_path / "a.sf3"), False)


@pytest.mark.parametrize("new", [b"", GOOD, bytes(100_000)])
def test_a_font_overwritten_during_a_render_is_named_and_leaves_no_file(tmp_path, new):
    (font := tmp_path / "a.sf2").write_bytes(two_instruments(1))
    sequence = sequence_of("%%MIDI program 0\nA8|A8|\n%%MIDI program 1\nA8|")
    with pytest.raises(AbcplayError, match=r"a\.sf2: .*changed while it was being played"):
        path = str(tmp_path / "a.wav")
        write_audio(sequence, path, "builtin", str(font), lambda _: font.write_bytes(new))
    assert os.listdir(tmp_path) == ["a.sf2"]


def test_a_font_that_is_replaced_whole_plays_on(tmp_path):
    (font := tmp_path / "a.sf2").write_bytes(two_instruments(1))
    synth = open_synth("builtin", str(font), False)
    os.replace(write_font(tmp_path), font)
    assert round(pitch(held_note(synth, 1), 44100)) == 81


def test_the_bank_is_found_without_importing_its_package(monkeypatch):
    assert Path(bank_path()).is_file() and "pretty_midi" not in sys.modules
    monkeypatch.setitem(sys.modules, "pretty_midi", None)
    with pytest.raises(AbcplayError, match="pretty-midi package is missing"):
        open_synth("builtin", None, live=False)


def plays_finitely(path):
    synth = open_synth("builtin", path, live=False)
    for delay, message in enumerate([(0x90, 0, 1), (0x90, 127, 127), (0xE0, 0, 0), (0x80, 127, 0)]):
        synth.send(bytes(message), delay * 2000)
    return np.isfinite(synth.render(9000)).all()


@pytest.mark.filterwarnings("error")
def test_a_font_with_random_damage_is_refused_or_played(tmp_path):
    zone = LOOPED | {G.KEY_RANGE: between(0, 127), G.CUTOFF: 9000, (0x502, G.CUTOFF, 0, 0): -900}
    whole, chance, refused = font_bytes([[{G.PAN: 9}, zone]]), random.Random(1), 0
    for number in range(200):
        data = bytearray(whole)
        for _ in range(2):
            data[chance.randrange(whole.index(b"pdta"), len(whole))] = chance.choice(
                b"\0\1\x80\xff"
            )
        (path := tmp_path / f"{number}.sf2").write_bytes(data)
        try:
            assert plays_finitely(str(path))
        except AbcplayError:
            refused += 1
    assert 20 < refused < 180


@pytest.mark.filterwarnings("error")
def test_generators_at_their_extremes_are_played(tmp_path):
    chance = random.Random(1)
    free = sorted(set(range(59)) - {G.KEY_RANGE, G.VELOCITY_RANGE, G.SAMPLE})
    for _ in range(100):
        amounts = {n: chance.choice([-32768, -1, 0, 3, 900, 32767]) for n in chance.sample(free, 9)}
        modulator = {(0x20E, chance.randrange(60), 0, 0): chance.choice([-32768, 32767])}
        (folder := tmp_path / str(len(os.listdir(tmp_path)))).mkdir()
        assert plays_finitely(write_font(folder, [[LOOPED | amounts | modulator]])), amounts
