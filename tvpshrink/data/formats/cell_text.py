"""The cells of a sheet, or of a column of mixed types, written as text that has one meaning."""

import datetime
import re

_THREE_DECIMALS = re.compile(r"-?\d+\.\d{3}")


def cell_text(value: object, decimal: str | None) -> str:
    """A value as it would stand in a text file with this decimal mark. No digit is lost."""
    if isinstance(value, float):
        text = repr(float(value)).removesuffix(".0")
        if _THREE_DECIMALS.fullmatch(text):
            text += "0"  # Or 1.234 could be read as a thousand and more.
        return text.replace(".", decimal or ".")
    if isinstance(value, datetime.date):
        return value.isoformat()[:10]
    return str(value)
