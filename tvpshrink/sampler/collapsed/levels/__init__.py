"""The moves of the levels' prior with all levels integrated out."""
