"""A tune as ABC in another key or with chords: what to change, for `notation.writing` to do."""
