"""Bounds on a data file, far above real use, that keep a wrong file from exhausting the machine."""

MAX_BYTES = 1_000_000_000
MAX_ROWS = 10_000_000
MAX_COLUMNS = 100_000
MAX_CELLS = 150_000_000
