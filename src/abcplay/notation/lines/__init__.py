"""What the lexer knows of whole lines: which are fields, music or prose, and their macros."""
