"""The rules that the parser calls on: the header, voices, bar lines, elements and lyrics."""
