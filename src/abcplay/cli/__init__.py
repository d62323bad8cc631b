"""The terminal: arguments, reports, the live view and its keys."""
