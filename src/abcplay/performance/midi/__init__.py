"""Channels, the pedal and the mix."""
