"""MIDI and audio files."""
