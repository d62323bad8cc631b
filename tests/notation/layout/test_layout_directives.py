import pytest

from abcplay.notation.book import Book
from abcplay.notation.layout.blocks import Font, Look, NewPage, Rule, SetLine, Skip, Text
from abcplay.notation.layout.reading import Layouts
from abcplay.notation.source.source_text import Source

TUNE = "X:1\nT:Tune\nK:C\nCDEF|\n"


def read(text, *chosen):
    tunes = Book(Source(text, "book.abc")).tunes
    tunes = [tunes[index] for index in chosen] or tunes
    layouts = Layouts([tunes])
    return [*map(layouts.take, tunes)], layouts.warnings


def blocks(items):
    return [item.block for item in items]


@pytest.mark.parametrize(
    ("lines", "block"),
    [
        ("%%text Caf\\'e, 50\\% % a comment", Text(("Café, 50%",))),
        ("I:center Jigs", Text(("Jigs",), "center")),
        ("%%text", Text(("",))),
        ("%%begintext\n%% a\n\n% no\n%%   b\n%%endtext", Text(("a", "", "  b"))),
        ("%%begintext align\na\nb\n%%\nc\n%%endtext", Text(("a b", "", "c"), "justify")),
        ("%%begintext right\n%%newpage\n%%endtext", Text(("newpage",), "right")),
        ("%%begintext skip\na\n%%endtext", Text(())),
        ("%%begintext\nnever closed", Text(("never closed",))),
        ("%%sep", Rule(14, 14, 90)),
        ("%%sep 2 0 2in", Rule(2, 14, 144)),
        ("%%vskip 2.54cm", Skip(72)),
        ("%%newpage", NewPage()),
    ],
)
def test_each_directive_is_read(lines, block):
    (layout,), warnings = read(f"{lines}\n\n{TUNE}")
    assert (blocks(layout.before), warnings) == ([block], [])


def test_text_is_before_above_inside_or_after_its_tune():
    first = "X:1\n%%text above\nK:C\nC|\n%%text inside\nD|\n%%text last\n"
    (one, two), _ = read(f"%%text top\n\n{first}\n%%text between\n\n{TUNE}\n%%text end\n")

    def words(layout):
        return [[item.block.lines[0] for item in items] for items in layout[1:]]

    assert words(one) == [["top"], ["above"], ["inside", "last"], []]
    assert words(two) == [["between"], [], [], ["end"]]


@pytest.mark.parametrize("blank", ["\n", ""])
def test_a_sets_line_divides_the_text_between_two_tunes(blank):
    (one, two), _ = read(f"{TUNE}{blank}%%text old\n%%abcplay:set New\n%%text new\n\n{TUNE}")
    assert blocks(one.inside + one.after) == [Text(("old",))]
    assert blocks(two.before) == [SetLine(), Text(("new",))]


def test_a_setting_between_tunes_holds_on_and_one_inside_a_tune_ends_with_it():
    own = TUNE.replace("K:C\n", "%%landscape\nK:C\n%%scale 1.5\n")
    text = f"{own}\n{TUNE}\n%%scale .6\n%%textfont Times-Bold 20\n\n{TUNE}\n{TUNE}"
    small = Look(pytest.approx(0.8), False, Font(20, bold=True))
    layouts, warnings = read(text)
    assert [layout.look for layout in layouts] == [Look(2, True), Look(), small, small]
    assert warnings == []
    assert read(text, 3)[0][0].look == small


def test_a_tune_taken_from_its_file_leaves_the_files_text_behind():
    (layout,), warnings = read(f"Dear all,\n\n%%center Preface\n%%newpage\n\n{TUNE}\n{TUNE}", 0)
    assert (layout.before, layout.after, warnings) == ([], [], [])


@pytest.mark.parametrize(
    "line",
    [
        *("%%scale 0", "%%scale 1e9", "%%scale nan", "%%scale", f"%%scale {'9' * 5000}"),
        *("%%vskip 9999cm", "%%vskip lots", "%%sep 1 1 -5", "%%sep x", "%%landscape sideways"),
        *("%%textfont Times 9999", "%%begintext sideways\n%%endtext", "%%vskip \x1b[2J"),
    ],
)
def test_a_bad_value_gets_a_warning_and_the_default(line):
    (layout,), (warning,) = read(f"%%scale 0.75\n{line}\n\n{TUNE}")
    assert warning.startswith(f"book.abc:2: `{line.split()[0]}")
    assert warning.isprintable() and len(warning) < 200
    assert layout.look == Look()
    assert {*blocks(layout.before)} <= {Skip(0), Rule(), Text(())}


def test_what_is_left_out_is_said_once():
    tune = TUNE.replace("K:", "%%staffsep 2cm\n%%MIDI program 1\n%%VWML:7\n%%Words by me\nK:")
    header = "%%abc-creator x\n%%EPS a.eps\n%%beginps\n%%text no\n%%endps\n%%postscript 1 2\n"
    layouts, warnings = read(f"{header}\nSome plain words.\n\n{tune}\n{tune}")
    assert warnings == ["printing leaves out %%EPS, %%beginps, %%postscript, %%staffsep"]
    assert layouts[0].before == []


def test_an_entry_with_no_music_keeps_its_text_and_what_follows_it():
    entry = "X:1\nT:Preface\nK:C\n%%text Hello\n\n%%newpage\n%%scale 1.5\n\n"
    (preface, tune), _ = read(entry + TUNE)
    assert blocks(preface.before) == [Text(("Preface",), "center"), Text(("Hello",))]
    assert (blocks(tune.before), tune.look.scale) == ([NewPage()], 2)


def test_a_directive_may_be_inline_or_in_an_included_file(tmp_path):
    (tmp_path / "style.abh").write_text("%%landscape 1\n%%staffsep 9\n")
    text = f"I:abc-include style.abh\n\n{TUNE}[I:vskip 9]CDEF|\n"
    (tune,) = Book(Source(text, "book.abc", str(tmp_path))).tunes
    layouts = Layouts([[tune]])
    layout = layouts.take(tune)
    assert (layout.look.is_landscape, blocks(layout.inside)) == (True, [Skip(9)])
    assert layouts.warnings == ["printing leaves out %%staffsep"]


def test_a_flood_of_bad_values_is_counted():
    _, warnings = read("%%vskip x\n" * 500 + f"\n{TUNE}")
    assert (len(warnings), warnings[-1]) == (11, "so are 490 more layout directives")
