"""A Piece as it is printed: staves, bars, and the signs in them."""
