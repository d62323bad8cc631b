"""`-o`: the chosen tunes as files."""
