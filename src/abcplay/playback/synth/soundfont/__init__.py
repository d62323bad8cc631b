"""Reading SoundFont files, plain (.sf2) and compressed (.sf3)."""
