"""From cells to floats, NaN where a value is missing."""
