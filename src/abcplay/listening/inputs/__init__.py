"""Where the playing comes from: a microphone, a MIDI keyboard or a file."""
