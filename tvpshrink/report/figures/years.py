"""Axes of dates count in years with a fraction, and take real dates as well."""

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axis import Axis
from matplotlib.units import ConversionInterface

from tvpshrink.arrays import Floats

if TYPE_CHECKING:
    import pandas as pd

EPOCH_YEAR = 1970
DAYS_A_YEAR = 365.2425


class YearConverter(ConversionInterface):
    """Places timestamps, periods and dates in text, as in `axvspan("2007-12", "2009-06")`.

    With `by_month` every month is a twelfth of a year, as it is for monthly and quarterly data.
    """

    def __init__(self, *, by_month: bool) -> None:
        self.by_month = by_month

    def convert(self, value: Any, unit: object, axis: Axis) -> Any:  # type: ignore[override]
        """The position of a date, or of each of several."""
        import pandas as pd

        values = np.atleast_1d(np.asarray(value))
        if values.dtype.kind in "biuf":
            return value
        dates = [each.start_time if isinstance(each, pd.Period) else each for each in values.flat]
        stamps = pd.DatetimeIndex([*map(pd.Timestamp, dates)]).tz_localize(None)
        years = self._years(stamps).reshape(values.shape)
        return years if np.ndim(value) else years.item()

    def _years(self, stamps: "pd.DatetimeIndex") -> Floats:
        import pandas as pd

        if self.by_month:
            months = stamps.month - 1 + (stamps.day - 1) / stamps.days_in_month
            return np.asarray(stamps.year + months / 12)
        days = (stamps - pd.Timestamp(EPOCH_YEAR, 1, 1)) / pd.Timedelta(days=1)
        return np.asarray(EPOCH_YEAR + days / DAYS_A_YEAR)
