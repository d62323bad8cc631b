"""The chosen tunes, in their sets, with their settings."""
