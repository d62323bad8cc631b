"""From the sound of one line of melody to its notes."""
