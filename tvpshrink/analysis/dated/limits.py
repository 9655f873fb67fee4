"""What bounds a table by date: its number of rows, and the paths that a fit has stored."""

MAX_ROWS = 5_000_000
KEEP_PATHS = "Fit again with a larger output.path_draws or output.path_budget."
