"""Forecasts of each response from its own past, by least squares."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import betaln, stdtr, stdtrit

from tvpshrink.arrays import Flags, Floats
from tvpshrink.errors import InputError
from tvpshrink.models import Model
from tvpshrink.models.transforms import Step, shifted
from tvpshrink.predict.approximations import APPROXIMATIONS
from tvpshrink.predict.origins import steps_ahead, trained, training_rows
from tvpshrink.predict.score import EXAMPLE_NORMALS, LEVELS
from tvpshrink.wording import counted

# With fewer degrees of freedom a forecast has no variance.
_FEWEST_DEGREES = 3
# Errors this small beside the response are those of rounding.
_EXACT_FIT = 1e-12


class StudentT(NamedTuple):
    """The law of centre + scale t."""

    centre: float
    scale: float
    degrees: int

    def record(self, observed: float) -> dict[str, Floats]:
        """All that is recorded of any forecast. Nothing is simulated, so every error is 0."""
        nu, z = self.degrees, (observed - self.centre) / self.scale
        log_norm = betaln(0.5, nu / 2)
        log_density = -(nu + 1) / 2 * math.log1p(z**2 / nu) - log_norm - math.log(nu) / 2
        pit, sd = stdtr(nu, z), self.scale * math.sqrt(nu / (nu - 2))
        # The CRPS is E|t - z| - E|t - t'| / 2.
        miss = z * (2 * pit - 1) + 2 * math.exp(log_density) * (nu + z**2) / (nu - 1)
        spread = 2 * math.sqrt(nu) / (nu - 1) * math.exp(betaln(0.5, nu - 0.5) - 2 * log_norm)
        lpds, ways = log_density - math.log(self.scale), len(APPROXIMATIONS)
        values = {
            "lpds": lpds,
            "mcse": 0.0,
            "added_variance": 0.0,
            "mean": self.centre,
            "sd": sd,
            "pit": pit,
            "crps": self.scale * (miss - spread),
            "refitted": 1.0,
            "rhat": math.nan,
            "pareto_k": math.nan,
            "quantiles": self.centre + self.scale * stdtrit(nu, LEVELS),
            "approximation_lpds": np.full(ways, lpds),
            "approximation_added_variance": np.zeros(ways),
            "component_mean": np.full((ways, EXAMPLE_NORMALS), self.centre),
            "component_sd": np.full((ways, EXAMPLE_NORMALS), sd),
        }
        return {name: np.asarray(value) for name, value in values.items()}


@dataclass(frozen=True, eq=False)
class LeastSquares:
    """A direct autoregression, on the rows that `model` is trained on:

        y_t = a + b_1 z_t-g + ... + b_order z_t-g-order+1 + e_t

    g is the number of periods ahead, and z is y. But if y is a change over several periods, all of
    which lie ahead, z is the change over one. A random walk has y_t = y_t-g + e_t.
    """

    name: str
    model: Model
    order: int
    is_random_walk: bool = False

    def forecastable(self, index: int) -> Flags:
        """The rows of the model's sample in which equation `index` has all its lags."""
        return np.asarray(~np.isnan(self._lags[index]).any(axis=1))

    def records(self, rows: np.typing.NDArray[np.intp], observed: Floats) -> dict[str, Floats]:
        """The forecasts of some rows as (row, equation, ...), NaN where nothing is `observed`."""
        arrays: dict[str, Floats] = {}
        for time, index in np.argwhere(~np.isnan(observed)).tolist():
            record = self.predictive(index, int(rows[time])).record(observed[time, index])
            for name, values in record.items():
                if name not in arrays:
                    arrays[name] = np.full(observed.shape + values.shape, np.nan)
                arrays[name][time, index] = values
        return arrays

    def predictive(self, index: int, row: int) -> StudentT:
        """The classical prediction law of a row's response, from the rows known before it."""
        lags, y = self._lags[index], self.model.values[:, self.model.layout.position(index)]
        if self.is_random_walk:
            offset, x = lags[:, 0], lags[:, :0]
        else:
            offset, x = np.zeros(len(y)), np.column_stack([np.ones(len(y)), lags])
        rows = self._training_rows(index, row)
        if len(rows) < x.shape[1] + _FEWEST_DEGREES:
            needed = x.shape[1] + _FEWEST_DEGREES
            fault = f"has {counted(len(rows), 'row')} to learn from, and needs {needed:,}"
            raise self._error(index, row, f"{fault}. Score fewer rows, or use fewer lags.")

        # The lags are centred and scaled, so that no level or unit makes them seem collinear.
        x[:, 1:] -= x[rows, 1:].mean(axis=0)
        norms = np.linalg.norm(x[rows], axis=0)
        x = x / np.where(norms > 0, norms, 1)
        inverse, target = np.linalg.pinv(x[rows]), (y - offset)[rows]
        coefficients = inverse @ target
        degrees = len(rows) - x.shape[1]
        sd = float(np.linalg.norm(target - x[rows] @ coefficients)) / math.sqrt(degrees)
        if sd <= _EXACT_FIT * np.abs(y[rows]).max():
            raise self._error(index, row, "fits exactly, and so has no density. Leave it out.")
        leverage = np.sum((x[row] @ inverse) ** 2)
        return StudentT(offset[row] + x[row] @ coefficients, sd * math.sqrt(1 + leverage), degrees)

    def _training_rows(self, index: int, row: int) -> np.typing.NDArray[np.intp]:
        model, rows = self.model, np.array(training_rows(self.model, row), np.intp)
        # Whether a value is frozen depends on those after it, which are not known yet.
        if model.config.model.frozen == "unobserved":
            observed = trained(model, index, row).observed
        else:
            observed = model.equations[index].observed[rows]
        return rows[observed & self.forecastable(index)[rows]]

    @cached_property
    def _lags(self) -> list[Floats]:
        """Each response's, as (row of the sample, lag). They may reach back before the sample."""
        model, found = self.model, []
        ahead = max(model.horizon, steps_ahead(model))
        for response in model.layout.responses:
            series = response.series
            if response.term.periods <= ahead and not self.is_random_walk:
                steps = (Step(step.operation, min(step.span, 1)) for step in series.steps)
                series = replace(series, steps=tuple(steps))
            z = response.term.multiply * series.apply(model.table[series.column])
            z[~np.isfinite(z)] = np.nan
            lags = [shifted(z, -ahead - lag) for lag in range(self.order)]
            by_row = np.reshape(lags, (self.order, len(z))).T
            found.append(by_row[model.first_target : model.first_forecast])
        return found

    def _error(self, index: int, row: int, fault: str) -> InputError:
        subject = f"{self.model.responses[index]!r} at {self.model.target_dates()[row]}"
        return self.model.config.error("lpds.benchmarks", f"For {subject}, {self.name} {fault}")
