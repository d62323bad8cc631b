"""Sound or MIDI to notes, and those notes against the tunes."""
