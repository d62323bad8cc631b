"""What the written music means: a `Piece` to a `Score`."""
