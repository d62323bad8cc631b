"""Reading MusicXML: partwise or timewise, plain or compressed."""
