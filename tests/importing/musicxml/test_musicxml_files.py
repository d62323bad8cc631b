import json
import re
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.musicxml import (
    abc_of,
    attributes,
    backup,
    compressed,
    direction,
    found_in,
    lyric,
    note,
    notes,
    played,
    score,
)
from support.process import SAMPLES

import abcplay
from abcplay.importing.musicxml import limits

TITLE = "<movement-title>Été</movement-title>"
SCORE = score(notes("C D E F"), head=TITLE)
NOTES = "60@0+1 62@1+1 64@2+1 65@3+1"
CONTAINER = '<container><rootfiles><rootfile full-path="{}"/></rootfiles></container>'


def declared(encoding):
    return f'<?xml version="1.0" encoding="{encoding}"?>\n{SCORE}'


def container(named, **files):
    return compressed({"META-INF/container.xml": CONTAINER.format(named), **files})


SAVED = {
    "utf-16": declared("UTF-16").encode("utf-16"),
    "utf-32": declared("UTF-32").encode("utf-32"),
    "mac-roman": declared("macintosh").encode("mac-roman"),
    "gb18030": declared("GB18030").encode("gb18030"),
    "saved again as utf-8": declared("UTF-16").encode("utf-8-sig"),
    "latin-1 called utf-8": declared("UTF-8").encode("latin-1"),
    "long comment": f"\n<!-- {'words ' * 900} -->{SCORE}",
    "doctype": f'<!DOCTYPE score-partwise PUBLIC "-//R//EN" "partwise.dtd">{SCORE}',
    "namespace": SCORE.replace("<score-partwise", '<score-partwise xmlns="urn:music"'),
    "bare ampersand": SCORE.replace("<part-name>", "<part-name>Pipe & \x0btabor"),
    "mxl": container("b", a=score(notes("G G G G G G")), b=SCORE),
    "mxl that misnames": container("../../gone", picture="x" * 9000, **{"/a/../b": SCORE}),
    "timewise": f'<score-timewise>{TITLE}<measure number="1"><part id="P">'
    f"{attributes()}{notes('C D E F')}</part></measure></score-timewise>",
}


@pytest.mark.parametrize("data", SAVED.values(), ids=SAVED)
def test_a_file_as_it_is_really_saved_reads_like_a_clean_one(data):
    assert "\nT:Été\n" in abc_of(data)
    assert played(data) == NOTES


LAUGHS = '<!DOCTYPE s [<!ENTITY a "ha"><!ENTITY b "&a;&a;">]>' + SCORE.replace("Été", "&b;")
REFUSED = {
    "cut short; export": SCORE[:-200],
    r"damaged at line 1 \(mismatched tag\)": SCORE.replace("</pitch>", "</pith>"),
    "damaged or cut short": container("a", a=SCORE)[:-30],
    "declares entities": LAUGHS,
    "never expands": LAUGHS.encode("utf-16"),
    "a MuseScore file; export it from MuseScore as MusicXML": compressed(
        {"a.mscx": "<museScore/>"}
    ),
    "no MusicXML score in it": compressed({"word/document.xml": "<document/>"}),
    "XML of another kind": '<?xml version="1.0"?><playlist/>',
    "has no notes": score(""),
    "Alto, bar 2: a note has `H` for its letter": score(Alto=[note("C", 48), note("H", 48)]),
    "more than 100 elements within each other": score("<a>" * 5000 + "</a>" * 5000),
    "quarter notes in one bar": score(note("C", 10**9)),
    "tags in one bar": score("<print/>" * 120_000),
    "or the header": score("", head="<work/>" * 120_000),
    "50 verses": score(note("C", 48, "".join(lyric("la", number=n) for n in range(60)))),
    "voices in one bar": score((note("C", 48) + backup()) * 20),
}


@pytest.mark.parametrize(("cause", "data"), REFUSED.items(), ids=REFUSED)
def test_a_refusal_is_one_line_with_its_cause(cause, data):
    with pytest.raises(abcplay.AbcplayError, match=f"^score.xml: [^\n]*{cause}[^\n]*$"):
        abc_of(data)


@pytest.mark.parametrize("limit", ["UNPACKED_BYTES", "TAGS", "NOTES", "BARS"])
def test_a_large_file_is_refused_before_it_is_parsed(monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 3)
    with pytest.raises(abcplay.AbcplayError, match="past a limit: more than 3 "):
        abc_of(container("a", a=score("<unclosed>", *[note("C")] * 4)))


def test_a_folder_gives_its_scores_but_no_other_xml_no_midi_and_none_of_abcplays(cli):
    Path("in").mkdir()
    for name, title in (("a.xml", "Plain"), ("b.musicxml", "Named")):
        Path("in", name).write_text(SCORE.replace("Été", title))
    Path("in/c.mxl").write_bytes(container("s", s=SCORE.replace("Été", "Packed")))
    Path("in/d.xml").write_text('<?xml version="1.0"?><playlist/>')
    for name in ("in/e.musicxml", "in/f.mid"):
        assert cli(SAMPLES / "reel.abc", "-o", name).status == 0
    Path("in/g.xml").write_bytes(Path("in/e.musicxml").read_bytes())
    status, out, err = cli("in", "--list", "--json")
    assert (status, err) == (0, "")
    assert [json.loads(line)["title"] for line in out.splitlines()] == ["Plain", "Named", "Packed"]


def test_a_message_points_to_the_part_and_bar(cli):
    whole = note("C", 48)
    Path("song.abc").write_text(score(Alto=[whole] * 3, Bass=[whole, whole + note("D"), whole]))
    status, _, err = cli("song.abc", "--check")
    assert status == 1
    assert "song.abc: Bass, bar 2: warning[long-bar]" in err
    assert "|" not in err
    records = map(json.loads, cli("song.abc", "--check", "--json").out.splitlines())
    assert "Bass, bar 2" in [record["bar"] for record in records]


def test_the_abc_that_is_written_is_the_abc_that_is_played(cli):
    Path("a.mxl").write_bytes(container("s", s=SCORE))
    assert cli("a.mxl", "-o", "a.abc").status == 0
    assert Path("a.abc").read_text("utf-8").strip() == abc_of(SCORE).strip()
    assert [piece.title for piece in abcplay.read("a.mxl")] == ["Été"]


def test_standard_input_may_be_a_score_and_abc_needs_no_importing():
    script = (
        "import sys; from abcplay.cli.main import main; main([sys.argv[1], '--check']);"
        "print('abcplay.importing' in sys.modules); main(['-', '--list'])"
    )
    command = [sys.executable, "-c", script, SAMPLES / "reel.abc"]
    data = container("s", s=SCORE.replace("Été", "Piped"))
    out = subprocess.run(command, input=data, capture_output=True, check=True).stdout.decode()
    assert "\nFalse" in out
    assert "Piped" in out


_TRIPLET = (
    "<time-modification><actual-notes>3</actual-notes><normal-notes>2</normal-notes>"
    '</time-modification><notations><slur type="start"/><tuplet type="start"/></notations>'
)
_BARS = [
    attributes(2, more="<clef><sign>F</sign><line>4</line></clef>")
    + direction("<words>Slow</words>", '<sound tempo="60"/>')
    + "<harmony><root><root-step>D</root-step></root><kind>minor</kind><offset>6</offset></harmony>"
    + note("D", 24, lyric("Ah", "begin"))
    + notes("+F# A-", 24),
    direction('<wedge type="crescendo"/>')
    + notes("A B C", 4, more=_TRIPLET, kind="eighth")
    + note("z", 36)
    + backup(24)
    + note("D3", 24, lyric("oh", number=2), voice=2, staff=2)
    + '<barline><ending number="1" type="start"/><repeat direction="backward"/></barline>',
]
_WHOLE = score(Alto=_BARS, Harp=_BARS)
_VALUES = [*"0 -1 1 5 7 1.5 999 1e400 nan x whole 1024th stop %|]\\".split(), "", "\n\nX:2"]  # noqa: SIM905
_TEXTS = r'(?<=>)[^<>\n]+(?=</)|(?<==")[^"]+'
_ELEMENTS = r"<(note|backup|attributes|barline|direction|harmony|lyric|type|duration)\b.*?</\1>"
# What a score can get wrong. Any other warning would be a slip in the ABC that was written.
_OF_THE_SCORE = {"long-bar", "short-bar", "bad-ending", "pitch-range", "tempo-range"}


@settings(max_examples=150)
@given(
    st.lists(st.tuples(*[st.integers(0, 999)] * 2, st.sampled_from([None, *_VALUES])), max_size=6)
)
def test_a_mutated_score_is_refused_or_gives_sound_abc(changes):
    text = _WHOLE
    for place, other, value in changes:
        found = [*re.finditer(_ELEMENTS if value is None else _TEXTS, text)]
        start, end = found[place % len(found)].span()
        new = found[other % len(found)][0] * (other % 3) if value is None else value
        text = text[:start] + new + text[end:]
    try:
        diagnostics = found_in(text)
    except abcplay.AbcplayError as error:
        assert changes and "\n" not in str(error)
    else:
        assert {each.name for each in diagnostics if each.severity != "note"} <= _OF_THE_SCORE


@settings(max_examples=200)
@given(st.booleans(), st.integers(0, 10**4), st.integers(0, 30), st.binary(max_size=4))
def test_damaged_bytes_are_read_or_refused_in_one_line(is_packed, place, length, new):
    data = container("s", s=_WHOLE) if is_packed else _WHOLE.encode()
    start = 20 + place % (len(data) - 20)
    try:
        assert abc_of(data[:start] + new + data[start + length :]).startswith("X:1\n")
    except abcplay.AbcplayError as error:
        assert re.fullmatch("score.xml: .+; .+", str(error))
