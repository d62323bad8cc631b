"""What the fields say: keys, clefs, meters, tempos, part orders and directives."""
