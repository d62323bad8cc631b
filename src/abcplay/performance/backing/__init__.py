"""What goes with the tune: bass, chords, drums and drone."""
