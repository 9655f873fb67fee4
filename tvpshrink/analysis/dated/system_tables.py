"""The tables by date of several series, or of a series and its own lags."""

from typing import TYPE_CHECKING

from tvpshrink.analysis.dated import quantities
from tvpshrink.analysis.dated.bands import Rows
from tvpshrink.analysis.dated.table import DatedTable
from tvpshrink.analysis.needs import CHOLESKY_ERRORS, LAGGED_RESPONSES, SEVERAL_RESPONSES
from tvpshrink.analysis.request import Request
from tvpshrink.models import Model

if TYPE_CHECKING:
    import pandas as pd


class _Explosive(DatedTable):
    """The share of explosive draws becomes a column beside the posterior of the largest root."""

    def complete(
        self, frame: "pd.DataFrame", model: Model, rows: Rows, request: Request
    ) -> "pd.DataFrame":
        share = frame.loc[frame["item"] == "explosive", "mean"].to_numpy()
        frame = frame[frame["item"] == "root"].drop(columns="item").reset_index(drop=True)
        frame.insert(1, "explosive", share)
        return frame


CONTEMPORANEOUS = DatedTable(
    "contemporaneous", "B_t", joint=quantities.contemporaneous, needs=CHOLESKY_ERRORS
)
COVARIANCE = DatedTable(
    "covariance", "Covariances", joint=quantities.covariance, needs=SEVERAL_RESPONSES
)
CORRELATION = DatedTable(
    "correlation",
    "Correlations",
    joint=quantities.correlation,
    needs=CHOLESKY_ERRORS,
    unitless=True,
)
WEIGHTS = DatedTable(
    "weights", "Minimum variance weights", joint=quantities.weights, needs=SEVERAL_RESPONSES
)
EXPLOSIVE = _Explosive(
    "explosive",
    "Share of explosive draws, and the largest root",
    joint=quantities.stability,
    needs=LAGGED_RESPONSES,
    unitless=True,
    measures=("explosive",),
)
