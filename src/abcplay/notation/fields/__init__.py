"""The fields of a tune: its header, keys, meters, tempos and words."""
