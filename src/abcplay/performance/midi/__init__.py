"""`%%MIDI` directives, channels, instruments and the mix."""
