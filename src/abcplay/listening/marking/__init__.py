"""What was right and wrong in a take."""
