import pytest
from support.music import hear, tune, written

import abcplay

CLEAN = 'X:1\nT:Two & Two\nM:3/4\nL:1/4\nK:G\n"G"F>G A|B<c d & D3|]\n'


def heard(text):
    (piece,) = abcplay.parse(text)
    performance = abcplay.perform(piece)
    return piece.title, [*performance.to_midi()], performance.diagnostics


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace("\n", " "),
        CLEAN.replace("4\n", "4  "),
        CLEAN.replace("M:3/4\n", "C:Trad. M:3/4 "),
        CLEAN.replace("K:G\n", "K:G\nV:1 clef=treble "),
        CLEAN.replace("M:3/4\nL:1/4\nK:G\n", "M:3/4\nL:1/8\nK:C\n[K:G L:1/4]"),
        CLEAN.replace("\n", "<br>"),
        CLEAN.replace("\n", "<BR />\n"),
        "".join(f"<p>{line}</p>\n" for line in CLEAN.splitlines()),
        "".join(f'<div class="abc">{line}</div>' for line in CLEAN.splitlines()),
        "<pre>" + CLEAN.replace("&", "&amp;").replace("<", "&lt;").replace('"', "&#34;") + "</pre>",
    ],
)
def test_as_typed_or_pasted(text):
    title, messages, diagnostics = heard(text)
    wanted = heard(CLEAN)
    assert (title, diagnostics) == (wanted[0], ())
    assert [m for m in messages if not m.is_meta] == [m for m in wanted[1] if not m.is_meta]


def test_words_about_fields_and_tags_stay_words():
    text = "X:1\nT:Plan B: <b>bold</b>\nN:the MS has M:6/8 L:1/16\nL:1/4\nK:C\nA<b>c"
    assert abcplay.parse(text)[0].title == "Plan B: <b>bold</b>"
    assert written(text) == "69@0+1/2 83@1/2+9/4 72@11/4+1/2"


@pytest.mark.parametrize("body", ["C-2C2", "C-3/2C5/2", "[C-3]C", "C-/C7/2"])
def test_a_tie_before_the_length(body):
    assert written(body) == "60@0+4"


def test_escaped_quotes():
    assert written('"^a \\"fade\\" here"C"_b\\"D|') == "60@0+1 62@1+1"


@pytest.mark.parametrize(
    ("text", "sung"),
    [
        (tune("CD|\nEF\\\nG|\nw:a b c\nw:d e f"), "a@2 b@3 c@4"),
        (tune("CD|\nEF|\nw:a b\nw:d e f"), "a@0 b@1"),
        ("%abc-2.1\n" + tune("CD|\nEF|\nw:a b"), "a@0 b@1"),
    ],
)
def test_words_under_a_later_line(text, sung):
    assert hear(text).lyrics() == sung


@pytest.mark.parametrize(
    "name", [r"C:\Users\piper\Tunes\band.abh", "../x/Band.ABH", '"/a b/band.abh"']
)
def test_an_include_is_looked_for_beside_the_tune(tmp_path, name):
    for folder, program in ("tunes", 109), ("x", 1):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "band.abh").write_text(f"%%MIDI program {program}\n%%scale 0.7\n")
    (tmp_path / "tunes/t.abc").write_text(f"I:abc-include {name}\n\n" + tune("C"))
    performance = abcplay.perform(abcplay.read(tmp_path / "tunes/t.abc")[0])
    programs = [m.program for m in performance.to_midi() if m.type == "program_change"]
    assert (programs, performance.diagnostics) == ([109], ())


def saved(tmp_path, title, encoding):
    (tmp_path / "t.abc").write_bytes(f"X:1\nT:{title}\nK:C\nC\n".encode(encoding))
    (piece,) = abcplay.read(tmp_path / "t.abc")
    return piece


@pytest.mark.parametrize(
    ("title", "encoding"),
    [
        ("\u041a\u0430\u043b\u0438\u043d\u043a\u0430 \u043c\u043e\u044f", "cp1251"),
        ("\u3055\u304f\u3089\u3055\u304f\u3089", "shift_jis"),
        ("\u8352\u57ce\u306e\u6708", "shift_jis"),
        ("\u8309\u8389\u82b1\u4e8c\u6cc9\u6620\u6708\u6e14\u821f\u5531\u665a", "gbk"),
        ("S\u00ed Beag, S\u00ed M\u00f3r \u2013 \u00c9ire", "cp1252"),
        ("P\u00e4\u00e4sky \u201c\u00c5\u201d", "cp1252"),
    ],
)
def test_an_undeclared_encoding_is_read_where_it_is_sure(tmp_path, title, encoding):
    piece = saved(tmp_path, title, encoding)
    assert (piece.title, piece.diagnostics) == (
        title.replace("\u201c", '"').replace("\u201d", '"'),
        (),
    )


@pytest.mark.parametrize(
    ("title", "encoding"),
    [
        ("\u8309\u8389\u82b1", "gbk"),
        ("\uc544\ub9ac\ub791", "euc-kr"),
        ("Sz\u0142a dzieweczka", "windows-1250"),
    ],
)
def test_an_unsure_encoding_is_named_with_its_cure(tmp_path, title, encoding):
    (note,) = saved(tmp_path, title, encoding).diagnostics
    assert (note.name, note.line) == ("undeclared-encoding", 2)
    assert encoding in note.message and "%%abc-charset" in note.help
