"""The playing order: repeats, parts, jumps and bar numbers."""
