"""What the command does: play, export, list, check and the rest."""
