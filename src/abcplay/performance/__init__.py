"""From a `Piece` and options to a `Sequence`: the music as it is played."""
