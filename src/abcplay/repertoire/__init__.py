"""What the user keeps: saved sets and tunes, how each tune was left, and reviews."""
