"""The terminal's side of `--identify`, of `--listen` with a file, and of trying an input."""
