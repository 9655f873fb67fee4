"""A model's coming periods as `LinearPaths`, once its coefficients and variances are drawn."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tvpshrink.arrays import Floats
from tvpshrink.components import Draws, Observation, Period
from tvpshrink.components.random_walk import FINAL_STATE
from tvpshrink.data import Table
from tvpshrink.models import Equation, Future, Model
from tvpshrink.models.variables import Variable
from tvpshrink.predict.forecast import advance_period, response_law
from tvpshrink.predict.linear_paths import Indices, LinearPaths


def nonlinear_predictors(model: Model, steps: int) -> list[str]:
    """Those that, within `steps`, read a simulated response under another transform."""
    lags = {link.predictor for link in model.layout.feedback}
    return [
        predictor.name
        for position, predictor in enumerate(model.layout.predictors)
        if isinstance(predictor, Variable)
        and predictor.series.column in model.layout.response_columns
        and position not in lags
        and model.horizon - predictor.shift < steps
    ]


class GrowingPaths:
    """Moves each equation's `states` on through the rows of `given`, and keeps the responses' law.

    Its entries are by step and then by equation. It is expanded around a trial path, which has
    the `given` values and is simulated where they are NaN. No state depends on the simulated ones.
    """

    def __init__(
        self, model: Model, states: Sequence[Draws], given: Floats, predictors: Table | None
    ) -> None:
        size = len(states[0][FINAL_STATE.name])
        self.states = [dict(each) for each in states]
        self._given, self._future = given, Future(model, len(given), size, predictors)
        self._dependences = [_Dependence(model, each) for each in model.equations]
        self._trial, self._intercepts, self._sds = np.zeros((3, size, given.size))
        self._slopes: list[Floats] = []

    @property
    def law(self) -> LinearPaths:
        """That of the steps so far."""
        entries = len(self._slopes)
        return LinearPaths(self._intercepts[:, :entries], self._slopes[:], self._sds[:, :entries])

    def extend(self, steps: int, generator: np.random.Generator) -> None:
        """Go on until there are so many steps in all."""
        for entry in range(len(self._slopes), steps * len(self.states)):
            self._add(entry, generator)

    def keep(self, draws: Indices) -> None:
        """Replace the paths by a resample of them."""
        self.states = [{name: v[draws] for name, v in each.items()} for each in self.states]
        self._future.keep(draws)
        self._trial, self._intercepts, self._sds, *self._slopes = (
            each[draws] for each in (self._trial, self._intercepts, self._sds, *self._slopes)
        )

    def _add(self, entry: int, generator: np.random.Generator) -> None:
        step, index = divmod(entry, len(self.states))
        dependence, state = self._dependences[index], self.states[index]
        equation, row, value = dependence.equation, self._future.rows[step], self._given.flat[entry]
        period, offset = advance_period(self._future, equation, row, state, generator)
        mean, sd = response_law(period, state)
        mean, sd = equation.original_response(mean, offset), equation.scaling.y_scale * sd
        self._trial[:, entry] = generator.normal(mean, sd) if np.isnan(value) else value
        self._future.record(equation, row, self._trial[:, entry], is_given=not np.isnan(value))
        self._slopes.append(slopes := dependence.slopes(step, period, state))
        earlier = self._trial[:, entry - slopes.shape[1] : entry]
        self._intercepts[:, entry], self._sds[:, entry] = mean - np.vecdot(slopes, earlier), sd


@dataclass(frozen=True, eq=False)
class _Dependence:
    """How the mean of one equation's response changes with the future responses before it."""

    model: Model
    equation: Equation

    def slopes(self, step: int, period: Period, state: Draws) -> Floats:
        """(draw, entry) in original units, from the first entry that has any effect."""
        entries = step * len(self.model.responses) + self.equation.index
        x, offset, _ = self._row_effects(step, entries)
        scale = self.equation.scaling.y_scale
        slopes: Floats = scale * state[FINAL_STATE.name] @ x.T + offset
        slopes += scale * self._through_earlier_errors(step, entries, period, state)
        matters = np.append(slopes.any(axis=0), True)
        return slopes[:, matters.argmax() :].copy()

    def _through_earlier_errors(
        self, step: int, entries: int, period: Period, state: Draws
    ) -> Floats | float:
        """The further effect under serial correlation, where the mean reads earlier rows too.

        The mean is linear in those rows, so a unit change of an entry shows its slope exactly.
        """
        rows: dict[int, Observation] = {}

        def mean(earlier: Callable[[int], Observation]) -> Floats:
            whitened = self.equation.components.whiten(state, Period(period.x, earlier))
            return response_law(whitened, state)[0]

        unchanged = mean(lambda lag: rows.setdefault(lag, period.earlier(lag)))
        if not (lags := [lag for lag in rows if lag <= step]):
            return 0.0
        slopes = np.zeros((len(unchanged), entries))
        for lag in lags:
            x, _, y = self._row_effects(step - lag, entries)
            for entry in np.flatnonzero(x.any(axis=1) | (y != 0)):
                moved = Observation(rows[lag].x + x[entry], rows[lag].y + y[entry])
                slopes[:, entry] += mean((rows | {lag: moved}).__getitem__) - unchanged
        return slopes

    def _row_effects(self, step: int, entries: int) -> tuple[Floats, Floats, Floats]:
        """What a unit of each entry adds to a row's scaled x, its offset and its scaled y."""
        layout, size, index = self.model.layout, len(self.model.responses), self.equation.index
        variables = np.zeros((entries, len(layout.variables)))
        for link in layout.feedback:
            if link.lag <= step:
                variables[(step - link.lag) * size + link.response, link.predictor] = link.factor
        for response in range(min(size, entries - step * size)):
            variables[step * size + response, layout.position(response)] = 1.0
        x, offset = (variables @ each for each in self._per_variable)
        y = (variables[:, layout.position(index)] - offset) / self.equation.scaling.y_scale
        return x, offset, y

    @cached_property
    def _per_variable(self) -> tuple[Floats, Floats]:
        """What a unit of each of the model's variables adds to the scaled x and to the offset."""
        count = len(self.model.layout.variables)
        units = np.vstack([np.eye(count), np.zeros(count)])
        x, offset = self.model.regressors(self.equation.index, units, self.equation.scaling)
        return x[:-1] - x[-1], offset[:-1] - offset[-1]
