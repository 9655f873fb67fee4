"""Numbers and dates from formats that have types, written as text that has one meaning."""

import datetime


def cell_text(value: object, decimal: str | None) -> str:
    """A value as it would stand in a text file with this decimal mark."""
    if isinstance(value, float):
        text = repr(value).removesuffix(".0")
        # A fourth decimal keeps 1.234 from being read as a thousand and more.
        text += "0" * (text[-4:-3] == "." and text[-3:].isdecimal())
        return text.replace(".", decimal or ".")
    if isinstance(value, datetime.date):
        return value.isoformat()[:10]
    return str(value)
