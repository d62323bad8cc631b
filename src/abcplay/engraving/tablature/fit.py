"""How well a melody lies on an instrument, and the key in which it lies best."""

from collections import Counter

from abcplay.engraving.tablature.fingering import best_octave, holes_for
from abcplay.engraving.tablature.instruments import Strings, Syllables, Whistle, instrument_of
from abcplay.engraving.tablature.positions import lowest_fret
from abcplay.score.midi.controllers import DRUMS
from abcplay.score.score import Score

_MOVES = sorted(range(-6, 6), key=abs)
_EASY_ON_STRINGS = -1, 3  # key signatures, in sharps, that leave the open strings of use
_FEW_HALF_HOLES = 0.04  # the share of a tune's notes that a beginner can get by with


def trouble(pitches: Counter[float], instrument: Whistle | Strings, fifths: int) -> tuple[int, int]:
    """The notes out of reach, and then the half holes, or the signs past an easy signature."""
    move = 12 * best_octave(pitches, instrument)
    if isinstance(instrument, Whistle):
        holes = [(holes_for(pitch + move, instrument), count) for pitch, count in pitches.items()]
        lost = sum(count for pattern, count in holes if pattern is None)
        return lost, sum(count for pattern, count in holes if "h" in (pattern or ""))
    lost = sum(n for pitch, n in pitches.items() if lowest_fret(pitch + move, instrument) is None)
    (flattest, sharpest), signs = _EASY_ON_STRINGS, signature(fifths)
    return lost, max(flattest - signs, signs - sharpest, 0)


def fits(pitches: Counter[float], instrument: Whistle | Strings, fifths: int) -> bool:
    lost, hard = trouble(pitches, instrument, fifths)
    allowed = _FEW_HALF_HOLES * pitches.total() if isinstance(instrument, Whistle) else 0
    return not lost and hard <= allowed


def best_moves(pitches: Counter[float], instrument: Whistle | Strings, fifths: int) -> list[int]:
    """In semitones, from the easiest key. Of those that are as easy, the nearest comes first."""

    def cost(move: int) -> tuple[int, int]:
        return trouble(moved(pitches, move), instrument, fifths + 7 * move)

    return sorted(_MOVES, key=cost)


def fitting_move(score: Score, kind: str | None) -> int:
    """For the melody that the tablature is under. A tune that fits as it is stays so."""
    instrument = instrument_of(kind or "names")
    if isinstance(instrument, Syllables):
        return 0
    for voice in score.voices:
        notes = [(bar.written + n.offset, n.pitch) for bar in voice.bars for n in bar.notes]
        if notes and voice.first_settings.channel != DRUMS:
            tops = dict(sorted(notes)).items() if isinstance(instrument, Whistle) else notes
            played = [*(pitch for _, pitch in tops), *voice.grace_pitches.values()]
            pitches, fifths = Counter(map(float, played)), score.opening.key.fifths
            is_fine = fits(pitches, instrument, fifths)
            return 0 if is_fine else best_moves(pitches, instrument, fifths)[0]
    return 0


def moved(pitches: Counter[float], semitones: int) -> Counter[float]:
    return Counter({pitch + semitones: count for pitch, count in pitches.items()})


def signature(fifths: int) -> int:
    """The one with the fewer signs."""
    return (fifths + 5) % 12 - 5
