"""From text to a `Piece`: the music as it is written."""
