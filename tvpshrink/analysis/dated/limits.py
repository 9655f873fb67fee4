"""What bounds a table by date: its number of rows, and the paths that a fit has stored."""

from tvpshrink.analysis.draws import Fit
from tvpshrink.errors import InputError

MAX_ROWS = 5_000_000
KEEP_PATHS = "Fit again with a larger output.path_draws or output.path_budget."


def check_rows(result: Fit, table: str, size: int) -> None:
    """Refuse a table that is too long."""
    if size > MAX_ROWS:
        raise InputError(
            f"{result.path}: The table {table} would have {size:,} rows, and the limit is "
            f"{MAX_ROWS:,}. Choose fewer with --at or --equation."
        )
