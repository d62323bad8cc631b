"""The text of a file: decoding it, and finding its tunes, lines, escapes and macros."""
