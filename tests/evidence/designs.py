"""Regressions with known coefficients, whose errors have the faults of real series.

In every design y = 1 + 0.5 a - 0.5 b + 0 c + 0 d + e. The predictors are independent AR(1)s with
persistence 0.8, and they and the errors have unit variance. A design changes this much:

| design | the coefficients are constant, and |
|---|---|
| clean | nothing else |
| ar | e is an AR(1) with the given persistence |
| overlap | y lies `horizon` periods ahead, and e sums the shocks of those periods |
| t3 | e is Student t with 3 degrees of freedom |
| pandemic | two periods near the end are wild, both in a and in e |
| moderation | the sd of e falls from 1.6 to 0.55 after a third of the sample |

| design | what moves |
|---|---|
| drift | the slope of a is a random walk |
| decline | the slope of a falls in a line from 0.8 to 0 |
| break | the slope of a turns from 0.5 to -0.5 halfway |
| ar_and_drift | the intercept is a random walk, and e is as in `ar` |
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

STABLE = ("clean", "ar", "overlap", "t3", "pandemic", "moderation")
MOVING = ("drift", "decline", "break", "ar_and_drift")
PREDICTORS = ("a", "b", "c", "d")

_COEFFICIENTS = (1.0, 0.5, -0.5, 0.0, 0.0)
_PREDICTOR_PERSISTENCE = 0.8


class DataSet(NamedTuple):
    """The columns a to d and y, the true paths (row, 5; the intercept first), and the horizon."""

    table: pd.DataFrame
    paths: np.ndarray
    horizon: int

    @property
    def model(self):
        """The config's `model` section for these data."""
        return {"response": "y", "predictors": list(PREDICTORS), "horizon": self.horizon}


def design(kind, seed, rows=240, *, persistence=0.6, horizon=12):
    """One data set. `persistence` is for `ar` and `ar_and_drift`, and `horizon` for `overlap`."""
    if kind not in STABLE + MOVING:
        raise ValueError(f"There is no design {kind!r}. Choose from {', '.join(STABLE + MOVING)}.")
    horizon = horizon if kind == "overlap" else 0
    generator = np.random.default_rng([seed, 7])
    x = np.column_stack([_ar1(generator, rows, _PREDICTOR_PERSISTENCE) for _ in PREDICTORS])
    errors = _errors(kind, generator, rows, persistence, horizon)
    if kind == "pandemic":
        wild = slice(rows - 14, rows - 12)
        x[wild, 0] += [-12, 9]
        errors[wild] += generator.choice([-1, 1]) * np.array([12, -8])
    paths = _paths(kind, generator, rows)
    y = paths[:, 0] + (x * paths[:, 1:]).sum(axis=1) + errors

    table = pd.DataFrame(x, columns=list(PREDICTORS)).reindex(range(rows + horizon))
    table["y"] = np.concatenate([np.full(horizon, np.nan), y])
    return DataSet(table, paths, horizon)


def _ar1(generator, rows, persistence):
    """A stationary AR(1) with unit variance."""
    series = generator.standard_normal(rows)
    for row in range(1, rows):
        series[row] = persistence * series[row - 1] + np.sqrt(1 - persistence**2) * series[row]
    return series


def _errors(kind, generator, rows, persistence, horizon):
    # Drawn in every design, so that the later random numbers do not depend on whether it is used.
    white = generator.standard_normal(rows)
    match kind:
        case "ar" | "ar_and_drift":
            return _ar1(generator, rows, persistence)
        case "overlap":
            shocks = generator.standard_normal(rows + horizon - 1)
            return np.convolve(shocks, np.ones(horizon), "valid") / np.sqrt(horizon)
        case "t3":
            return generator.standard_t(3, rows) / np.sqrt(3)
        case "moderation":
            return white * np.where(np.arange(rows) < rows / 3, 1.6, 0.55)
    return white


def _paths(kind, generator, rows):
    paths = np.tile(_COEFFICIENTS, (rows, 1))
    match kind:
        case "drift":
            paths[:, 1] += 0.07 * generator.standard_normal(rows).cumsum()
        case "ar_and_drift":
            paths[:, 0] += 0.15 * generator.standard_normal(rows).cumsum()
        case "decline":
            paths[:, 1] = np.linspace(0.8, 0, rows)
        case "break":
            paths[rows // 2 :, 1] = -0.5
    return paths
