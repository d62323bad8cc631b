"""MIDI ports, to play on and to listen to."""
