"""A Piece on a staff: MusicXML, and SVG drawn from it."""
