"""`--due` and `--review`: the repertoire in the terminal."""
