"""The page's messages name no option and no folder."""

import ast
import re

import pytest
from support.process import ROOT

from abcplay.errors import OPTION
from abcplay.page.wording import for_page

_FLAG = r"(?<![\w-])--[a-z]{2}"


@pytest.mark.parametrize(
    ("message", "shown"),
    [
        ("it has no chords; `auto_chords=True` suggests some", "it has no chords"),
        ("refused by `strict=True` for 2 warnings", "refused for 2 warnings"),
        ('fits a C whistle (`tab="whistle:C"`) or D (--transpose D)', "fits a C whistle or D"),
        ("no part `B`; it has no P: labels, so use --bars", "no part `B`; it has no P: labels"),
        ("no input; plug one in, or name a file with --input", "no input; plug one in"),
        ("ignored; use --swing, or R:hornpipe", "ignored"),
        ("/home/a b/My Tunes/jigs.abc: Permission denied", "jigs.abc: Permission denied"),
        ("my tunes/jigs.abc:12: `%%scale` is left out", "jigs.abc:12: `%%scale` is left out"),
        ("too many tunes in ../books/all.abc", "too many tunes in all.abc"),
        ("too many tunes in books/all.abc", "too many tunes in all.abc"),
        ("cannot write C:\\Users\\A B\\set.abc: disk full", "cannot write set.abc: disk full"),
        ("FluidSynth with /usr/share/sounds/Tim.sf2", "FluidSynth with Tim.sf2"),
    ],
)
def test_options_and_folders_are_left_out(message, shown):
    assert for_page(message) == shown


@pytest.mark.parametrize(
    "message",
    [
        "did you mean `Either/Or.abc --again` or `/a/b`?",
        "bar 2 has 7/8, and the meter is 6/8; a / halves a note, and/or // quarters it",
        "Ann's Reel -- Second Setting: 3 of 4 right",
    ],
)
def test_the_tunes_own_words_stay(message):
    assert for_page(message) == message


def test_no_message_in_the_source_keeps_an_option():
    files = [path for path in (ROOT / "src/abcplay").rglob("*.py") if "cli" not in path.parts]
    texts = [path.read_text("utf-8") for path in files]
    messages = [
        node.value
        for text in texts
        if re.search(f"{_FLAG}|{OPTION}", text)
        for node in ast.walk(ast.parse(text))
        if isinstance(node, ast.Constant) and isinstance(node.value, str)
        if re.search(f"{_FLAG}|{OPTION}", node.value) and "`--" not in node.value
    ]
    assert len(messages) > 10
    assert [m for m in messages if re.search(f"{_FLAG}|{OPTION}|\0", for_page(m))] == []
