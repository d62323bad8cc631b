"""Aids to practice: passages, passes and clicks."""
