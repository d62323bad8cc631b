"""A tune as strips of SVG: the staves that Verovio draws, and the text around them."""
