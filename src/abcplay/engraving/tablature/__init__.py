"""A line under the melody for those who do not read the staff: names, holes or frets."""
