"""Reading SoundFont 2 files."""
