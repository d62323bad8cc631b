"""The one road from a tune to its ABC text, as the options change it."""

from collections import Counter
from contextlib import suppress

from abcplay.errors import AbcplayError
from abcplay.notation.ast import Mark, Piece
from abcplay.notation.book import Tune
from abcplay.notation.limits import LimitError
from abcplay.notation.parser import parse_tune
from abcplay.notation.writing.draft import Draft, reread
from abcplay.notation.writing.standalone import in_its_file, standalone
from abcplay.score.harmony.suggest import with_chords
from abcplay.score.rewriting.transposing import elements_of, transposed
from abcplay.score.score import make_score
from abcplay.score.transposition import Transposition


def tune_as_abc(
    tune: Tune,
    accidentals: str = "pitch",
    way: Transposition | None = None,
    auto_chords: bool = False,
    stays_in_file: bool = False,
) -> str:
    """For a tune that can be played. Raises `AbcplayError` rather than change its music."""
    tune = in_its_file(tune, way is not None) if stays_in_file else standalone(tune)
    text = Draft(tune).finished()
    if auto_chords:
        text = _with_chord_symbols(reread(text, tune), accidentals)
    if way is not None:
        text = transposed(reread(text, tune), accidentals, way)
    return text


def unchanged_abc(tune: Tune, stays_in_file: bool, are_others_transposed: bool) -> str:
    """For an entry that cannot be played or cannot be changed, which is not lost all the same."""
    with suppress(LimitError):
        tune = in_its_file(tune, are_others_transposed) if stays_in_file else standalone(tune)
    return Draft(tune).finished()


def _with_chord_symbols(tune: Tune, accidentals: str) -> str:
    draft, piece = Draft(tune), with_chords(make_score(parse_tune(tune), accidentals)).piece
    for voice in piece.voices:
        for element in elements_of(voice):
            if isinstance(element, Mark) and element.kind == "suggested_chord":
                draft.insert(element.start, f'"{element.text}"')
    text = draft.finished()
    if _size(parse_tune(reread(text, tune))) != _size(piece):  # as after a quote that is left open
        raise AbcplayError("chords cannot be added so that it plays the same; mend its slips first")
    return text


def _size(piece: Piece) -> Counter[type]:
    return Counter(type(element) for voice in piece.voices for element in elements_of(voice))
