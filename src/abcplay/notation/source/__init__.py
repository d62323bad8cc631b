"""The text of a file: decoding it, its escapes, and places in it."""
