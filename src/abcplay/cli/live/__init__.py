"""The terminal view and its keys, while a tune plays."""
