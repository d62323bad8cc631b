"""A setlist to files: one table of formats, and a writer for each."""
