"""Audio files: rendering a sequence, and the encoders."""
