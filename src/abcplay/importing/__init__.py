"""From other programs' files to ABC text. All that follows sees only ABC."""
