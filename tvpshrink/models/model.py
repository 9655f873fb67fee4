"""A model: independent equations on one common sample."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Self

import numpy as np

from tvpshrink.arrays import Flags, Floats
from tvpshrink.components import Components, Design, Observation, Parameter, Scaling
from tvpshrink.components.least_squares import has_residuals
from tvpshrink.components.parameter import in_order
from tvpshrink.config import Config
from tvpshrink.data import Table, Timeline
from tvpshrink.errors import InputError
from tvpshrink.models.dynamic_terms import dynamic_coefficients
from tvpshrink.models.equation import Equation
from tvpshrink.models.fixed_theta import fixed_theta
from tvpshrink.models.frozen import crowded_zeros, in_frozen_stretch
from tvpshrink.models.layout import Layout
from tvpshrink.models.limits import MIN_OBSERVATIONS
from tvpshrink.models.own_lags import has_own_lags
from tvpshrink.models.scaling import (
    in_error_units,
    is_constant,
    learn_scaling,
    with_responses_standardised,
)
from tvpshrink.models.var_terms import own_past, var_terms
from tvpshrink.wording import counted, listed, span


@dataclass(frozen=True, eq=False)
class Model:
    """What `build_model` makes of a config and a table.

    Rows count from the start of the sample, which is row `first` of the table, and are dated by
    their predictors. `values` holds each of the layout's variables there, in original units.
    """

    config: Config
    table: Table
    layout: Layout
    first: int
    values: Floats
    notes: tuple[str, ...] = ()

    def __getstate__(self) -> dict[str, object]:
        # Tasks take their model to a worker on every turn, and the equations would dwarf the rest.
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def with_notes(self, notes: tuple[str, ...]) -> Self:
        """The same model with other notes. Unlike `replace`, this keeps the equations it built."""
        noted = replace(self, notes=notes)
        vars(noted)["equations"] = self.equations
        return noted

    @cached_property
    def equations(self) -> tuple[Equation, ...]:
        """Every equation on the whole sample."""
        return tuple(self.train(index, 0, self.size) for index in range(len(self.responses)))

    @cached_property
    def parameters(self) -> tuple[Parameter, ...]:
        """Those that any equation has."""
        return in_order(p for each in self.equations for p in each.components.parameters)

    @cached_property
    def paths(self) -> tuple[Parameter, ...]:
        """The series by period that any equation has."""
        return in_order(p for each in self.equations for p in each.components.paths)

    @property
    def type(self) -> str:
        """regression, multivariate, cholesky or var."""
        return self.config.model.type

    @property
    def description(self) -> str:
        """The model in a few words. A part that only some equations have names them."""
        owners: dict[str, list[str]] = {}
        for equation in self.equations:
            for part in equation.components.parts:
                owners.setdefault(part.description, []).append(equation.name)
        return ", ".join(
            words if len(names) == len(self.equations) else f"{words} for {listed(names)}"
            for words, names in owners.items()
            if words
        )

    @property
    def horizon(self) -> int:
        """The periods from the predictors to the response."""
        return self.config.model.horizon

    @property
    def size(self) -> int:
        """T, the number of rows in the sample, observed or not."""
        return len(self.values)

    @property
    def first_target(self) -> int:
        """The row of the table that holds the first response."""
        return self.first + self.horizon

    @property
    def first_forecast(self) -> int:
        """The row of the table that follows the last response."""
        return self.first_target + self.size

    @property
    def responses(self) -> tuple[str, ...]:
        """The names of the equations, in order."""
        return tuple(response.name for response in self.layout.responses)

    @property
    def predictors(self) -> tuple[str, ...]:
        """The names of the regressors that the equations share."""
        return tuple(predictor.name for predictor in self.layout.predictors)

    @property
    def coefficient_names(self) -> tuple[str, ...]:
        """The coefficients of all equations in turn; `equation:regressor` if there are several."""
        return self.layout.coefficient_names

    @property
    def slices(self) -> tuple[slice, ...]:
        """Each equation's part of `coefficient_names`."""
        return self.layout.slices

    @property
    def triangular(self) -> bool:
        """Whether responses depend on those before them in the same period."""
        return self.config.model.covariance == "cholesky" and len(self.layout.responses) > 1

    @property
    def has_lags(self) -> bool:
        """Whether some predictor is an earlier value of a response."""
        return bool(self.layout.feedback)

    @cached_property
    def timeline(self) -> Timeline:
        """The dates of the sample's predictors."""
        return self.table.timeline[self.first : self.first + self.size]

    def columns(self, parameter: Parameter, index: int) -> slice | int:
        """Where equation `index` is on a parameter's axis of all coefficients or all equations."""
        return self.slices[index] if parameter.by_coefficient else index

    @property
    def path_columns(self) -> int:
        """The numbers that one draw of all the paths has for each period."""
        return sum(equation.width(path) for path in self.paths for equation in self.equations)

    def dates(self, start: int = 0, stop: int | None = None) -> tuple[str, ...]:
        """The dates of the predictors in some rows, which may lie past the end of the data."""
        end = self.first + (self.size if stop is None else stop)
        timeline = self.table.timeline.extended(max(end - len(self.table), 0))
        return timeline[self.first + start : end].labels

    def target_dates(self, start: int = 0, stop: int | None = None) -> tuple[str, ...]:
        """The dates of the response in some rows."""
        end = self.size if stop is None else stop
        return self.dates(start + self.horizon, end + self.horizon)

    def train(
        self, index: int, start: int, stop: int, *, full_sample_scaling: bool = False
    ) -> Equation:
        """Equation `index` on rows `start` to `stop` - 1, made from those rows alone.

        With `full_sample_scaling`, the scaling and the variance guess are the whole sample's.
        """
        layout, rows = self.layout, range(start, stop)
        window = self.values[start:stop]
        whole = self.equations[index] if full_sample_scaling else None
        scaling = whole.scaling if whole else self._scaling(index, window)
        y, x, complete, offset = self._scaled(index, window, scaling)
        y[self._frozen(index, window)] = np.nan
        observed = y[~np.isnan(y)]
        self._check_response(index, rows, observed)

        theta = None if self._theta is None else self._theta[layout.slices[index]]
        may_drift = [layout.variables[each].varying for each in layout.regressors[index].free]
        varying = np.array(may_drift if theta is None else theta, dtype=bool)
        overlap = self.config.model.overlap_of(layout.responses[index].term.periods)
        design = Design(
            varying,
            theta,
            variance=float(observed.var(ddof=1)),
            y=y,
            x=x,
            intercept=scaling.intercept,
            overlap=overlap,
            has_own_lags=has_own_lags(layout, index, y, x, overlap),
            var_terms=var_terms(self.config, layout, index, window, scaling),
            dynamic=tuple(np.flatnonzero(varying & self._dynamic[layout.slices[index]]).tolist()),
        )
        components = whole.components if whole else Components.of(self.config, design)
        return Equation(
            name=layout.responses[index].name,
            index=index,
            rows=rows,
            y=y,
            x=x,
            names=layout.names(index),
            varying=varying,
            complete=complete,
            offset=offset,
            scaling=scaling,
            prior=components.prior(),
            components=components,
        )

    def later(self, equation: Equation, start: int, stop: int) -> Equation:
        """A trained equation, with its scaling and prior, on other rows of the sample."""
        index = equation.index
        y, x, complete, offset = self._scaled(index, self.values[start:stop], equation.scaling)
        y[self._frozen(index, self.values)[start:stop]] = np.nan
        return replace(
            equation, rows=range(start, stop), y=y, x=x, complete=complete, offset=offset
        )

    def observation(self, equation: Equation, row: int) -> Observation:
        """One row in a trained equation's units. A row before the sample is unobserved."""
        if row < 0:
            return Observation(np.zeros(len(equation.names)), np.nan)
        alone = self.later(equation, row, row + 1)
        return Observation(alone.x[0], alone.y[0])

    def regressors(self, index: int, values: Floats, scaling: Scaling) -> tuple[Floats, Floats]:
        """An equation's scaled regressors and its offset, from rows of all the variables."""
        regressors = self.layout.regressors[index]
        x = values.take(np.array(regressors.free, np.intp), axis=1) - scaling.x_centre
        x /= scaling.x_scale
        offset = np.zeros(len(values))
        # Not a matrix product, whose rounding would depend on how many rows there are.
        for position, coefficient in regressors.fixed.items():
            offset += coefficient * values[:, position]
        return np.ascontiguousarray(x), offset

    @cached_property
    def _theta(self) -> tuple[float, ...] | None:
        return fixed_theta(self.config, self.layout)

    @cached_property
    def _dynamic(self) -> Flags:
        return dynamic_coefficients(self.config, self.layout)

    def _scaling(self, index: int, values: Floats) -> Scaling:
        settings = self.config.model
        scaling = learn_scaling(self.layout, index, values, standardize=settings.standardize)
        if not settings.scale_free:
            return scaling
        scaling = with_responses_standardised(scaling, self.layout, index, values)
        y, x = self._scaled(index, values, scaling)[:2]
        if self.type == "var" and not has_residuals(y, x):
            x = x[:, own_past(self.layout, index, scaling)]
        return in_error_units(scaling, y, x)

    def _scaled(
        self, index: int, values: Floats, scaling: Scaling
    ) -> tuple[Floats, Floats, Flags, Floats]:
        x, offset = self.regressors(index, values, scaling)
        complete = ~(np.isnan(x).any(axis=1) | np.isnan(offset))
        y = (values[:, self.layout.position(index)] - offset - scaling.y_centre) / scaling.y_scale
        y[~complete], x[~complete], offset[~complete] = np.nan, 0.0, 0.0
        return y, x, complete, offset

    def _frozen(self, index: int, values: Floats) -> Flags:
        settings = self.config.model
        if settings.frozen != "unobserved":
            return np.zeros(len(values), bool)
        response, run = values[:, self.layout.position(index)], settings.frozen_run
        return in_frozen_stretch(response, run) | crowded_zeros(response, run)

    def _check_response(self, index: int, rows: range, observed: Floats) -> None:
        if len(observed) >= MIN_OBSERVATIONS and not is_constant(observed) and observed.var() > 0:
            return
        fault = (
            f"has {counted(len(observed), 'usable observation')}"
            if len(observed) < MIN_OBSERVATIONS
            else "does not vary"
        )
        dates = f" in {span(self.target_dates(rows.start, rows.stop))}" if rows else ""
        raise InputError(
            f"{self.table.source}: The response {self.responses[index]!r} {fault}{dates}, and a "
            f"fit needs at least {MIN_OBSERVATIONS} that vary. Use more rows, or another series."
        )
