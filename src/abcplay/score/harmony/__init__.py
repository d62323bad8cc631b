"""Chords for a tune that has none."""
