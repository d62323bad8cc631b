import shutil
import subprocess
from contextlib import closing

import numpy as np
import pytest
import soundfile
from support.servers import need
from support.takes import RATE, in_a_row, sound_of, write_midi, write_sound

from abcplay.errors import AbcplayError
from abcplay.listening.inputs.files import Take
from abcplay.listening.inputs.sources import is_file, is_recording

PITCHES = [62, 66, 69, 74, 73]
TAKE = in_a_row(PITCHES)


def heard_in(path):
    with closing(Take(str(path))) as take:
        lines = take.lines(60)
        return [[round(n.pitch) for n in line if n.length > 0.1] for line in lines], take.notices()


@pytest.mark.parametrize(
    ("name", "rate", "subtype"),
    [
        ("a.wav", 8000, "PCM_U8"),
        ("a.wav", 11025, "PCM_16"),
        ("a.wav", 96000, "FLOAT"),
        ("a.flac", 22050, "PCM_24"),
        ("a.ogg", 48000, "VORBIS"),
        ("a.mp3", 44100, "MPEG_LAYER_III"),
    ],
)
def test_each_format_at_any_rate(tmp_path, name, rate, subtype):
    soundfile.write(tmp_path / name, sound_of(TAKE, rate), rate, subtype)
    assert heard_in(tmp_path / name) == ([PITCHES], [])


@pytest.mark.parametrize("gains", [(1, 1), (0, 1), (1, -1)])
def test_stereo_however_it_is_wired(tmp_path, gains):
    soundfile.write(tmp_path / "a.wav", sound_of(TAKE)[:, None] * gains, RATE)
    assert heard_in(tmp_path / "a.wav") == ([PITCHES], [])


def test_a_midi_file_has_a_line_for_each_channel(tmp_path):
    path = write_midi(tmp_path / "no ending", TAKE, in_a_row([40, 45]))
    assert heard_in(path) == ([PITCHES, [40, 45]], [])


def converted(wav, *words):
    need("ffmpeg")
    return subprocess.check_output(["ffmpeg", "-v", "error", "-i", wav, *words])


@pytest.mark.parametrize("channels", ["mono|c0=c0", "stereo|c0=c0|c1=c0", "stereo|c0=c0|c1=-1*c0"])
def test_a_phone_s_loud_recording_goes_through_ffmpeg(tmp_path, channels):
    soundfile.write(tmp_path / "a.wav", 2.7 * sound_of(TAKE), RATE)
    converted(tmp_path / "a.wav", "-af", f"pan={channels}", tmp_path / "a.m4a")
    assert heard_in(tmp_path / "a.m4a") == ([PITCHES], [])


@pytest.mark.parametrize("way", ["-q:a 4 -f mp3", "-f flac", "-f wav", "-rf64 always -f wav"])
def test_a_stream_that_does_not_say_its_length_is_heard_to_its_end(tmp_path, monkeypatch, way):
    sound = sound_of(in_a_row([None, *PITCHES * 3]), 44100)
    sound[:2000] = np.random.default_rng(0).normal(0, 0.2, 2000)  # so the first frames are large
    soundfile.write(tmp_path / "a.wav", sound, 44100)
    (tmp_path / "take").write_bytes(converted(tmp_path / "a.wav", *way.split(), "-"))
    monkeypatch.setattr(shutil, "which", lambda name: None)
    assert heard_in(tmp_path / "take") == ([PITCHES * 3], [])


@pytest.mark.parametrize("name", ["a.ogg", "a.mp3"])
def test_streams_that_follow_each_other_are_all_heard(tmp_path, name):
    path = tmp_path / name
    path.write_bytes(
        b"".join(write_sound(path, TAKE, r).read_bytes() for r in (44100, 32000, 8000))
    )
    assert heard_in(path) == ([PITCHES * 3], [])


@pytest.mark.parametrize("size", [0, 10_000])
def test_a_wav_whose_sizes_were_never_finished(tmp_path, size):
    data = (path := write_sound(tmp_path / "a.wav", TAKE)).read_bytes()
    sizes = [(size + more).to_bytes(4, "little") for more in (36, 0)]
    path.write_bytes(data[:4] + sizes[0] + data[8:40] + sizes[1] + data[44:])
    assert heard_in(path) == ([PITCHES], [])


def test_a_chunk_after_a_wav_s_sound_is_not_sound(tmp_path):
    data = (path := write_sound(tmp_path / "a.wav", TAKE)).read_bytes()
    path.write_bytes(data + b"id3 " + (len(data) * 3).to_bytes(4, "little") + data * 3)
    assert heard_in(path) == ([PITCHES], [])


def test_without_ffmpeg_the_message_says_so(tmp_path, monkeypatch):
    monkeypatch.setattr(shutil, "which", lambda name: None)
    (tmp_path / "a.m4a").write_bytes(b"\0\0\0\x1cftypM4A " + bytes(100))
    with pytest.raises(AbcplayError, match=r"a\.m4a: .* needs ffmpeg, which is not installed"):
        heard_in(tmp_path / "a.m4a")


@pytest.mark.parametrize(
    ("name", "data", "problem"),
    [
        ("a.wav", None, "No such file"),
        ("a.wav", b"", "damaged"),
        ("a.wav", b"RIFF\x24\0\0\0WAVEfmt ", "damaged"),
        ("a.m4a", b"\0\0\0\x1cftypM4A " + bytes(100), "damaged|ffmpeg"),
        ("a.mid", b"X:1\nK:D\nDEF|", "damaged"),
        ("a.mid", b"MThd\0\0\0\6\0\0\0\1\1\xe0MTrk\0\0\0\x20\0\x90", "damaged"),
        ("a.mid", b"MThd\0\0\0\6\0\0\0\1\1\xe0MTrk\0\0\0\4\0\xff\x2f\0", "has no notes"),
    ],
)
def test_a_file_that_is_of_no_use_is_one_line(tmp_path, name, data, problem):
    if data is not None:
        (tmp_path / name).write_bytes(data)
    with pytest.raises(AbcplayError, match=rf"{name}: [^\n]*({problem})[^\n]*$"):
        heard_in(tmp_path / name)


@pytest.mark.parametrize(("frames", "problem"), [(0, "empty"), (RATE, "silent")])
def test_silence(tmp_path, frames, problem):
    soundfile.write(tmp_path / "a.wav", np.zeros(frames), RATE)
    with pytest.raises(AbcplayError, match=f"this recording is {problem}"):
        heard_in(tmp_path / "a.wav")


def test_clipping_is_mentioned_and_the_notes_are_still_heard(tmp_path):
    soundfile.write(tmp_path / "a.wav", np.clip(8 * sound_of(TAKE), -1, 1), RATE)
    lines, [notice] = heard_in(tmp_path / "a.wav")
    assert (lines, "is clipped" in notice) == ([PITCHES], True)


@pytest.mark.parametrize("name", ["a.flac", "a.mp3"])
def test_what_comes_before_the_damage_is_heard(tmp_path, name):
    path = write_sound(tmp_path / name, in_a_row(PITCHES * 6))
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 2 // 3])
    [line], [notice] = heard_in(path)
    assert (line[:5], "is damaged" in notice) == (PITCHES, True)


def test_what_counts_as_a_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in "mic", "take":
        (tmp_path / name).touch()
    names = [None, "mic", "take", "absent.WAV", "USB In/Out"]
    assert [*filter(is_file, names)] == ["take", "absent.WAV"]


def test_a_recording_is_known_by_its_name_or_by_how_it_starts(tmp_path):
    for name in "wav", "mp3", "flac", "ogg", "aiff":
        write_sound(tmp_path / f"a.{name}", TAKE[:1]).rename(tmp_path / name)
    write_midi(tmp_path / "a.mid", TAKE)
    (tmp_path / "utf16").write_text("X:1", "utf-16")
    (tmp_path / "tunes.mp3").mkdir()
    names = ["wav", "mp3", "flac", "ogg", "aiff", "absent.M4A", "a.mid", "utf16", "tunes.mp3", "no"]
    assert [name for name in names if is_recording(str(tmp_path / name))] == names[:6]
