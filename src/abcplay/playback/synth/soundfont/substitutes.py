"""What plays in place of an instrument or a drum kit that a font lacks."""

from collections.abc import Iterable

DRUM_BANK = 128
_FAMILY = 8  # General MIDI's programs come in families of this many

Place = tuple[int, int]  # a preset's bank and program


def nearest_preset(places: Iterable[Place], bank: int, program: int) -> Place:
    """The preset itself, or else the same program in another bank, or one of its family."""

    def unlikeness(place: Place) -> tuple[int, ...]:
        other_bank, other = place
        is_other_kind = (other_bank == DRUM_BANK) != (bank == DRUM_BANK)
        is_other_family = other // _FAMILY != program // _FAMILY
        return is_other_kind, other != program, is_other_family, other_bank != bank, *place

    return min(places, key=unlikeness)


def has_drums(places: Iterable[Place]) -> bool:
    """A font with none borrows abcplay's, so that one piano does not silence the metronome."""
    return any(bank == DRUM_BANK for bank, _ in places)
