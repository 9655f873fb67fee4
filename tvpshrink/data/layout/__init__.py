"""Where a grid has its names and its data, and which columns are series."""
