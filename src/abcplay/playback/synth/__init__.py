"""Synthesizers in this process, and the sound device."""
