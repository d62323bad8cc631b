import resource
import signal
import subprocess
import sys

import pytest
import soundfile
from support.music import sequence_of
from support.process import PATIENCE, ROOT, SAMPLES
from support.sound import MOMENTS, OCARINA, PITCHES, decibels, pitches_at

from abcplay import AbcplayError
from abcplay.export.audio.compressed import writing_compressed
from abcplay.export.audio.render import write_audio
from abcplay.export.audio.tags import Tags

AUDIO = ["wav", "mp3", "flac", "ogg"]
TITLE, COMPOSER = "Калинка 茉莉花 🎻 Sí Bheag", "Ларионов"


@pytest.fixture
def without_lameenc(monkeypatch):
    monkeypatch.setitem(sys.modules, "lameenc", None)
    monkeypatch.delitem(sys.modules, "abcplay.export.audio.lame", raising=False)


def ocarina(title="Ocarina", composer=""):
    sequence = sequence_of(OCARINA)
    sequence.title, sequence.composer = title, composer
    return sequence


def id3_texts(data):
    data = data[data.rindex(b"ID3\x03") :]
    end, texts = 10 + sum(byte << 7 * n for n, byte in enumerate(data[9:5:-1])), {}
    data = data[10:end]
    while data:
        size = int.from_bytes(data[4:8])
        assert data[10] == 1, "not UTF-16"
        texts[data[:4].decode()] = data[11 : 10 + size].decode("utf-16")
        data = data[10 + size :]
    return texts


@pytest.mark.parametrize("format", AUDIO)
def test_each_format_holds_the_tune(tmp_path, format):
    path, shares = tmp_path / f"a.{format.upper()}", []
    write_audio(ocarina(), str(path), None, None, shares.append)
    samples, rate = soundfile.read(path)
    assert soundfile.info(path).format == format.upper() and 4 < len(samples) / rate < 7.1
    assert pitches_at(samples[:, 0], rate, MOMENTS) == PITCHES
    assert shares == sorted(shares) and shares[0] < 0.5 and shares[-1] == 1


@pytest.mark.parametrize(("format", "noise"), [("mp3", -20), ("ogg", -20), ("flac", -150)])
def test_a_compressed_file_sounds_as_the_wav_file_does(tmp_path, format, noise):
    paths = [str(tmp_path / f"a.{suffix}") for suffix in ("wav", format)]
    for path in paths:
        write_audio(ocarina(), path, None, None)
    plain, compressed = (soundfile.read(path)[0] for path in paths)
    assert plain.shape == compressed.shape
    assert decibels(compressed - plain) - decibels(plain) < noise


def test_an_mp3_without_lameenc_has_the_same_tags_length_and_about_the_size(tmp_path, request):
    sequence = sequence_of((SAMPLES / "reel.abc").read_text(), bars=(1, 4))
    write_audio(sequence, str(quick := tmp_path / "a.mp3"), "builtin", None)
    request.getfixturevalue("without_lameenc")
    write_audio(sequence, str(slow := tmp_path / "b.mp3"), "builtin", None)
    assert id3_texts(quick.read_bytes()) == id3_texts(slow.read_bytes())
    assert soundfile.info(quick).frames == soundfile.info(slow).frames
    assert quick.read_bytes() != slow.read_bytes()
    assert quick.stat().st_size == pytest.approx(slow.stat().st_size, rel=0.2)


@pytest.mark.parametrize("format", AUDIO)
@pytest.mark.parametrize("title", [TITLE, TITLE * 100], ids=["short", "long"])
def test_the_title_and_composer_keep_their_alphabet(tmp_path, format, title):
    path = tmp_path / f"a.{format}"
    write_audio(ocarina(title, COMPOSER), str(path), None, None)
    if format in ("wav", "mp3"):
        assert id3_texts(path.read_bytes()) == {"TIT2": title, "TPE1": COMPOSER, "TCOM": COMPOSER}
    else:
        with soundfile.SoundFile(path) as file:
            assert (file.title, file.artist) == (title, COMPOSER)


@pytest.mark.parametrize("format", AUDIO)
@pytest.mark.parametrize("title", ["", "a\0b\udc80"], ids=["none", "not text"])
def test_an_odd_title_does_no_harm(tmp_path, format, title):
    write_audio(ocarina(title), str(tmp_path / f"a.{format}"), None, None)
    assert soundfile.info(tmp_path / f"a.{format}").duration > 4


@pytest.mark.parametrize("format", AUDIO)
def test_an_interruption_leaves_the_old_file(tmp_path, format):
    def interrupt(share):
        if share > 0.7:
            raise KeyboardInterrupt

    (path := tmp_path / f"a.{format}").write_text("old")
    with pytest.raises(KeyboardInterrupt):
        write_audio(ocarina(), str(path), None, None, interrupt)
    assert list(tmp_path.iterdir()) == [path] and path.read_text() == "old"


def write_in_a_process(path, first="", **options):
    script = f"""import sys; {first}
from support.music import sequence_of
from support.sound import OCARINA
from abcplay import AbcplayError
from abcplay.export.audio.render import write_audio
try:
    write_audio(sequence_of(OCARINA), sys.argv[1], None, None)
except AbcplayError as error:
    print(error)"""
    command = [sys.executable, "-B", "-c", script, path]
    options |= {"capture_output": True, "text": True, "timeout": PATIENCE}
    done = subprocess.run(command, cwd=ROOT / "tests", **options)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


@pytest.mark.parametrize("format", AUDIO)
@pytest.mark.parametrize("share", [0.3, 1])
def test_a_disk_that_fills_even_at_the_last_byte_leaves_no_file(tmp_path, format, share):
    path = tmp_path / f"a.{format}"
    write_audio(sequence_of(OCARINA), str(path), None, None)
    room = int(path.stat().st_size * share) - 1
    path.unlink()

    def limit():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))

    assert write_in_a_process(path, preexec_fn=limit) == f"cannot write {path}: File too large\n"
    assert not list(tmp_path.iterdir())


def test_wav_and_mp3_files_can_be_written_without_soundfile(tmp_path):
    absent = "sys.modules['soundfile'] = None"
    assert "soundfile library cannot be loaded" in write_in_a_process(tmp_path / "a.ogg", absent)
    paths = [tmp_path / "a.mp3", tmp_path / "a.wav"]
    assert [write_in_a_process(path, absent) for path in paths] == ["", ""]
    assert sorted(tmp_path.iterdir()) == paths


def test_an_old_libsndfile_is_named(tmp_path, monkeypatch, without_lameenc):
    monkeypatch.setattr(soundfile, "available_formats", lambda: {"FLAC": ""})
    with pytest.raises(AbcplayError, match=r"a\.mp3: libsndfile .* has no mp3 encoder"):
        write_audio(ocarina(), str(tmp_path / "a.mp3"), None, None)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("format", ["mp3", "flac", "ogg"])
def test_an_encoder_that_outlives_its_file_prints_nothing(tmp_path, capfd, format, without_lameenc):
    """A signal can close the file at any moment, and an error inside a callback is a traceback."""
    with (
        pytest.raises(OSError, match="Bad file descriptor"),
        open(tmp_path / "a", "wb") as file,
        writing_compressed(file, format, 44100, Tags("", "")) as write,
    ):
        write(bytes(4000))
        file.close()
    assert capfd.readouterr().err == ""
