"""What the command does: play, list, check and the rest."""
