"""A file as people really save it gives the same music and title as the clean one."""

import quopri

import pytest

import abcplay

CLEAN = """X:1
T:Sí Beag 'n Mór
M:3/4
L:1/4
K:G
"G"g' d B | "D"A2 c |
w:la la la la la
B3 |]
"""
MAIL = b"From: a@example.org\nSubject: tune\nContent-Type: text/plain; charset=utf-8\n"
VARIANTS = {
    "UTF-8 mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 big-endian, no mark": CLEAN.encode("utf-16-be"),
    "Latin-1": CLEAN.encode("latin-1"),
    "Windows-1252": CLEAN.replace("'", "\u2019").encode("cp1252"),
    "declared charset": ("%%abc-charset mac_roman\n" + CLEAN).encode("mac_roman"),
    "stale declaration": ("I:abc-charset iso-8859-1\n\n" + CLEAN).encode(),
    "CRLF": CLEAN.replace("\n", "\r\n").encode(),
    "bare CR": CLEAN.replace("\n", "\r").encode(),
    "indented": ("    " + CLEAN.replace("\n", "\n    ")).encode(),
    "no-break spaces": CLEAN.replace(" ", "\u00a0").encode(),
    "curly quotes": CLEAN.replace('"G"', "\u201cG\u201d").replace("'", "\u2019").encode(),
    "double spaced": CLEAN.replace("\n", "\n\n").encode(),
    "no X:": CLEAN[4:].encode(),
    "e-mail": MAIL + f"\nHi Bea,\n\n{CLEAN}\nBe good,\nAda\n".encode(),
    "encoded e-mail": MAIL
    + b"Content-Transfer-Encoding: quoted-printable\n\n"
    + quopri.encodestring(CLEAN.encode()),
    "quoted reply": ("Ada wrote:\n> " + CLEAN.replace("\n", "\n> ")).encode(),
    "Markdown": f"# A tune\n\n```abc\n{CLEAN}```\nA decade ago\n".encode(),
}


@pytest.mark.parametrize("name", VARIANTS)
def test_variant(tmp_path, name):
    (tmp_path / "tune.abc").write_bytes(VARIANTS[name])
    (piece,) = abcplay.read(tmp_path / "tune.abc")
    clean = abcplay.perform(abcplay.parse(CLEAN)[0])
    assert piece.title == "Sí Beag 'n Mór"
    assert abcplay.perform(piece).to_midi().tracks == clean.to_midi().tracks


@pytest.mark.parametrize(
    ("data", "kind"),
    [
        (b"\x0fSIBELIUS\0\0", "a Sibelius file.*export it from Sibelius as MusicXML"),
        (b"%PDF-1.7", "a PDF"),
        (b'<?xml version="1.0"?><museScore version="4">', "a MuseScore file"),
        (b"\x7fELF\2\1\1\0\0\0\1" + bytes(range(1, 200)), "binary data"),
    ],
)
def test_another_format_is_named(tmp_path, data, kind):
    (tmp_path / "tune.abc").write_bytes(data)
    with pytest.raises(abcplay.AbcplayError, match=f"this is {kind}"):
        abcplay.read(tmp_path / "tune.abc")


def test_an_include_comes_only_from_the_same_folder(tmp_path):
    (tmp_path / "in").mkdir()
    for path in (tmp_path / "far.abh", tmp_path / "in/slow.abh"):
        path.write_text("L:1/1\n")
    tunes = [f"X:1\nT:t\nI:abc-include {name}\nK:C\nC\n" for name in ("slow.abh", "../far.abh")]
    (tmp_path / "in/tune.abc").write_text("\n".join(tunes))
    near, far = (
        abcplay.perform(piece, tempo=60) for piece in abcplay.read(tmp_path / "in/tune.abc")
    )
    assert (near.seconds, far.seconds) == (4, 0.5)
    assert [diagnostic.name for diagnostic in far.diagnostics] == ["missing-include"]
