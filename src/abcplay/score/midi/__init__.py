"""The settings that `%%MIDI` directives put in force."""
