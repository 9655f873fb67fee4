"""Dates as text."""

import numpy as np
import pandas as pd

from tvpshrink.errors import InputError


def span_of(text: str, key: str) -> tuple[np.datetime64, np.datetime64]:
    """The first and last day of the period that a text names."""
    try:
        period = pd.Period(text)
    except ValueError:
        raise InputError(f"{key}: {text!r} is not a date.") from None
    return np.datetime64(period.start_time, "D"), np.datetime64(period.end_time, "D")
