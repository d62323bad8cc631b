"""Back to ABC text. Only what has to change is written anew, and the rest is copied."""
