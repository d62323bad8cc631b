"""What is playing now, and the commands that change it."""
