"""What transposing does not move, although a reader may expect it to."""

import re
from string import ascii_uppercase

from abcplay.notation.ast import Mark
from abcplay.notation.book import Tune
from abcplay.notation.lines.kinds import unread_music
from abcplay.notation.source.escapes import printable
from abcplay.notation.writing.draft import Draft
from abcplay.score.rewriting.transposing import elements_of
from abcplay.score.score import Score
from abcplay.score.words.annotations import holds_only_chords, read_annotation


def placed_chords(score: Score) -> str:
    """Advice about text such as `"_Em"`. `A1` and `B2` are labels, and so are A, B, C in a row."""
    found: dict[str, Mark] = {}
    for mark in (e for voice in score.piece.voices for e in elements_of(voice)):
        if isinstance(mark, Mark) and mark.kind == "text" and mark.text[:1] in "^_<>@":
            kind, text, _ = read_annotation(mark.text, score.naming)
            is_label = re.fullmatch(r"[A-H][1-4]|[\[(][A-H][1-4][\])]|\[[A-H]\]|[a-h]\W?", text)
            may_be_chords = kind in ("remark", "unplayed") and not is_label
            if may_be_chords and holds_only_chords(text, score.naming, score.quotes.chord_types):
                found.setdefault(text, mark)
    letters = "".join(sorted(text for text in found if len(text) == 1))
    marks = [m for t, m in found.items() if len(t) > 1 or not ascii_uppercase.startswith(letters)]
    if not marks:
        return ""
    text, at, source = printable(marks[0].text[:40]), marks[0].start, score.piece.source
    if source.origin:  # the user did not type that sign
        return f'the words "{text[1:]}" ({source.origin.place_of(at)}) are not transposed'
    return (
        f'"{text}" on line {source.locate(at)[0]} reads as a chord, but text that starts with '
        f"{text[0]} is not transposed; take that sign off to make it a chord symbol"
    )


def music_in_old_key(tune: Tune, stays_in_file: bool = False) -> str:
    """What to say of music that is in the tune's text and is not read as part of it."""
    source, lines = tune.book.source, Draft(tune).lines
    start = 0 if stays_in_file and tune.position == 1 else tune.start  # with the file's header
    starts = unread_music(source.text, start, tune.end, lines)
    if not starts:
        return ""
    first, last = (source.locate(at)[0] for at in (starts[0], starts[-1]))
    where = f"line {first}" if first == last else f"lines {first} to {last}"
    is_lost = any(line.kind == "lost" for line in lines)
    why = "a blank line above it ends the tune" if is_lost else "it is in no tune that can be read"
    return f"the music on {where} was not transposed and is still in the old key, as {why}"
