"""Listening to a learner while the music plays: marking them, or waiting for them."""
