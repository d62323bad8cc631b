"""Drawn tunes as a book in PDF, through typst."""
