"""MIDI's numbers for messages and controllers, and the values that they start with."""

DRUMS = 9  # the channel
NOTE_OFF, NOTE_ON, CONTROL, PROGRAM, BEND = 0x80, 0x90, 0xB0, 0xC0, 0xE0

BANK, BANK_FINE, DATA, DATA_FINE, VOLUME, SUSTAIN = 0, 32, 6, 38, 7, 64
NRPN_FINE, NRPN, RPN_FINE, RPN = 98, 99, 100, 101
ALL_SOUND_OFF, RESET_CONTROLLERS, ALL_NOTES_OFF = 120, 121, 123
ENTRIES = (DATA, DATA_FINE, 96, 97)  # the last two step a parameter up and down
SELECTORS = (RPN, RPN_FINE, NRPN, NRPN_FINE)
NO_PARAMETER = 127

# General MIDI's starting values, where not 0: volume, balance, pan, expression, sound and reverb.
STARTING_VALUES = {7: 100, 8: 64, 10: 64, 11: 127, **dict.fromkeys(range(71, 80), 64), 91: 40}
STARTING_VALUES |= dict.fromkeys(SELECTORS, NO_PARAMETER)


def undoing(kind: int, number: int) -> tuple[int, int] | None:
    """The data that puts a bend or a controller back. Parameters and modes have no such value."""
    if kind == CONTROL and number < ALL_SOUND_OFF and number not in ENTRIES + SELECTORS:
        return number, STARTING_VALUES.get(number, 0)
    return (0, 64) if kind == BEND else None
