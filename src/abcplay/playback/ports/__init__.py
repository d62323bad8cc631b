"""MIDI output ports."""
