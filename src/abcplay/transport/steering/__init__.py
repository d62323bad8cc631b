"""Steering one performance, and finding the same place in the next version of it."""
