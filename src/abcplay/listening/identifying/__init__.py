"""Which tune is being played."""
