"""The built-in synthesizer, which plays a SoundFont with numpy."""
