"""Standard MIDI Files: their events, and the written music that those stand for."""
