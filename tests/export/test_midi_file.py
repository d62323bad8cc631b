import pytest
from support.music import hear, tune


def test_the_tracks_and_their_meta_events():
    text = (
        "X:1\nT:Ríl\nM:6/8\nQ:3/8=80\nK:Em\nV:1 name=Top\nE6|[M:2/4][K:Bb]B4|\nV:2\nC6|[M:2/4]C4|"
    )
    heard = hear(text)
    assert (heard.file.type, [track.name for track in heard.file.tracks]) == (
        1,
        ["Ríl", "Top", "2"],
    )
    assert heard.tempos() == [(0, 120)]
    assert heard.values("time_signature", "denominator") == [(0, 8), (3, 4)]
    assert heard.values("key_signature", "key") == [(0, "Em"), (3, "Bb")]


@pytest.mark.parametrize("tonic", ["Gb", "F#", "D"])
def test_the_key_signature_is_spelled_as_the_tonic_was_named(tonic):
    assert hear(tune("G", key="G"), tonic=tonic).values("key_signature", "key") == [(0, tonic)]


def test_a_meter_that_the_format_lacks_is_left_out():
    assert hear(tune("C", "M:4/3")).values("time_signature", "numerator") == []


def test_the_slowest_tempo_fits_24_bits():
    ((_, tempo),) = hear(tune("C", "Q:1/64=1"), speed=5).values("set_tempo", "tempo")
    assert 16_000_000 < tempo < 1 << 24


def test_no_wait_passes_the_largest_delta_time():
    heard = hear("C/7 z/11 z9999 D", plain=True)
    assert max(message.time for track in heard.file.tracks for message in track) == 0x0FFFFFFF
    assert float(heard.notes[-1].start) == pytest.approx(9999 + 1 / 7 + 1 / 11)
