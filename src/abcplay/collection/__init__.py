"""From folders and books to the tunes that are meant: by title, by kind or by melody."""
