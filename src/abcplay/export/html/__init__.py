"""The page in one file, which plays with no abcplay and no network."""
