"""What the words in a tune mean: decorations, chord symbols, signs, tempos and rhythms."""
