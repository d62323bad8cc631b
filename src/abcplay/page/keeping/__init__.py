"""What the page keeps for the next day: sets, tunes as they were left, and the repertoire."""
