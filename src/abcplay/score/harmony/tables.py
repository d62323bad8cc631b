"""Each mode's chords and the ways between them, as costs against a half bar of chord tones."""

from typing import NamedTuple

from abcplay.score.harmony.tonic import Mode


class Degree(NamedTuple):
    steps: int  # from the tonic to the root
    semitones: int
    is_minor: bool = False


DEGREES = {
    "I": Degree(0, 0), "i": Degree(0, 0, True), "bII": Degree(1, 1), "II": Degree(1, 2),
    "ii": Degree(1, 2, True), "bIII": Degree(2, 3), "III": Degree(2, 4), "iii": Degree(2, 4, True),
    "IV": Degree(3, 5), "iv": Degree(3, 5, True), "V": Degree(4, 7), "v": Degree(4, 7, True),
    "bVI": Degree(5, 8), "VI": Degree(5, 9), "vi": Degree(5, 9, True), "bVII": Degree(6, 10),
    "bvii": Degree(6, 10, True),
}  # fmt: skip

# Three chords do most of the work in a major key, and two in the modes. A chord with a note
# outside the mode is dear, so that it comes only where the melody has that note.
CHORDS: dict[Mode, dict[str, float]] = {
    "major": {
        "I": 0, "V": 0.05, "IV": 0.05, "ii": 0.3, "vi": 0.4, "iii": 0.8,
        "II": 0.6, "bVII": 0.8, "III": 0.9, "VI": 0.9, "i": 1.1, "iv": 1.1,
    },
    "mixolydian": {"I": 0, "bVII": 0.15, "IV": 0.2, "v": 0.5, "ii": 0.6, "vi": 0.6, "V": 0.7},
    "dorian": {"i": 0, "bVII": 0.1, "bIII": 0.45, "v": 0.5, "IV": 0.55, "V": 0.7, "bVI": 0.7},
    "minor": {
        "i": 0, "bVII": 0.15, "bIII": 0.2, "iv": 0.3, "V": 0.35, "bVI": 0.35, "v": 0.5,
        "IV": 0.85, "I": 1.1,
    },
    "phrygian": {"i": 0, "I": 0.05, "bvii": 0.15, "bII": 0.25, "iv": 0.3, "bIII": 0.5, "bVI": 0.5},
}  # fmt: skip

TONICS: dict[Mode, tuple[str, ...]] = {
    "major": ("I",),
    "mixolydian": ("I",),
    "dorian": ("i",),
    "minor": ("i",),
    "phrygian": ("i", "I"),  # with a major third, as in klezmer
}
# The chords that lead home, and on which a phrase may stop half way.
DOMINANTS: dict[Mode, tuple[str, ...]] = {
    "major": ("V",),
    "mixolydian": ("bVII", "v", "V"),
    "dorian": ("bVII", "v", "V"),
    "minor": ("V", "bVII", "v"),
    "phrygian": ("bII", "bvii"),
}

# On top of the cost of any change. Roots like to fall by fifths, and a dominant does not go back.
MOVES = {
    ("V", "I"): -0.1, ("V", "i"): -0.1, ("ii", "V"): -0.3, ("IV", "V"): -0.05, ("iv", "V"): -0.15,
    ("II", "V"): -0.3, ("III", "vi"): -0.3, ("VI", "ii"): -0.3, ("vi", "ii"): -0.1,
    ("vi", "II"): -0.1, ("iii", "vi"): -0.1, ("bVI", "bVII"): -0.1, ("bVI", "V"): -0.1,
    ("V", "IV"): 0.25, ("V", "ii"): 0.25, ("ii", "I"): 0.2, ("ii", "IV"): 0.2, ("II", "I"): 0.3,
    ("V", "bVII"): 0.3, ("V", "bIII"): 0.3, ("V", "v"): 0.3, ("v", "V"): 0.3,
}  # fmt: skip

CHANGE_AT_BAR = -0.05  # a new bar invites a new chord
CHANGE_IN_BAR = 0.3
QUICK_CHANGE = 0.55  # in a bar of 2/4, or of three strong beats
MODAL_CHANGE = 0.1  # more in dorian and mixolydian, whose tunes sit on one chord as on a drone
HELD_OVER = 0.05  # for a chord other than the tonic that goes on over a bar line

# What a note of the melody costs under a chord.
SEVENTH = 0.45  # of the dominant
BY_STEP, BY_LEAP = 0.85, 1.3  # for one outside the chord, by how it goes on
CLASH = 2.5  # for a letter of the chord with another accidental

# The pull of the tonic at the start and the end of a section, and of a dominant before those ends.
OPENING, SECTION_END, TUNE_END = 0.4, 0.8, 1.8
CADENCE, HALF_CADENCE = 0.45, 0.3
