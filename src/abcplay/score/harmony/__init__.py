"""Chords for a tune that has none. docs/chords.md gives the reasons for the tables."""
