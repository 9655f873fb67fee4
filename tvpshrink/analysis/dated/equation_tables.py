"""The tables by date that every model has."""

from typing import TYPE_CHECKING

import numpy as np

from tvpshrink.analysis.dated import quantities
from tvpshrink.analysis.dated.bands import Rows
from tvpshrink.analysis.dated.table import DatedTable
from tvpshrink.analysis.request import Request
from tvpshrink.models import Model

if TYPE_CHECKING:
    import pandas as pd


class _BesideResponse(DatedTable):
    """It also has the observed response, and that one's own date if there is a horizon."""

    def complete(
        self, frame: "pd.DataFrame", model: Model, rows: Rows, request: Request
    ) -> "pd.DataFrame":
        equations = request.chosen_equations(model)
        observed = [quantities.observed_response(each, request)[rows] for each in equations]
        frame.insert(2, "observed", np.concatenate(observed))
        if model.horizon:
            targets = np.array(model.target_dates())[rows]
            frame.insert(1, "target_date", np.tile(targets, len(equations)))
        return frame


PATHS = DatedTable("paths", "Coefficients", quantities.coefficient_paths)
VOLATILITY = DatedTable(
    "volatility",
    "Standard deviation given the predictors",
    quantities.error_volatility,
    quantities.series_volatility,
)
ERROR_VOLATILITY = DatedTable(
    "error_volatility", "Standard deviation of the errors", quantities.error_volatility
)
FITTED = _BesideResponse(
    "fitted", "Fitted values", quantities.fitted_values, measures=("observed",)
)
RESIDUALS = _BesideResponse("residuals", "Residuals", quantities.residuals, measures=("observed",))
