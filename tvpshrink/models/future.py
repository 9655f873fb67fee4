"""The regressors of the rows past the sample, along many simulated paths at once."""

import numpy as np
from numpy.typing import NDArray

from tvpshrink.arrays import Flags, Floats
from tvpshrink.components import Observation
from tvpshrink.data import Frequency, Table, Timeline
from tvpshrink.errors import InputError
from tvpshrink.models.equation import Equation
from tvpshrink.models.model import Model
from tvpshrink.models.sample import absent_input
from tvpshrink.models.transforms import Series
from tvpshrink.models.variables import Calendar, Regressor, Variable


class AbsentPredictor(InputError):
    """A forecast needs a value that neither the data nor the future table holds."""


class Future:
    """The `steps` rows after a model's sample, for each of `draws` paths.

    Go through `rows`, and in each through the equations in order: ask for the `regressors`, then
    `record` the response, which later regressors may read. `table` gives future predictors: by
    date, or if it has none, for the periods that follow the data.
    """

    def __init__(self, model: Model, steps: int, draws: int, table: Table | None = None) -> None:
        self.rows = range(model.size, model.size + steps)
        self._model, self._draws = model, draws
        self._table = _known_future(model, steps, table)
        self._series: dict[tuple[Series, int], Floats] = {}
        self._levels: dict[tuple[str, int], Floats] = {}
        self._given: set[tuple[Series, int]] = set()

    @property
    def timeline(self) -> Timeline:
        """The date of the response in each of `rows`."""
        first = self._model.first_forecast
        return self._table.timeline[first : first + len(self.rows)]

    def regressors(self, equation: Equation, row: int) -> tuple[Floats, Floats]:
        """The equation's scaled regressors, (draws, d), and its offset, (draws,)."""
        model = self._model
        values = np.zeros((self._draws, len(model.layout.variables)), order="F")
        for position in model.layout.regressors[equation.index].used:
            values[:, position] = self._value(model.layout.variables[position], model.first + row)
        return model.regressors(equation.index, values, equation.scaling)

    def is_simulated(self, equation: Equation, row: int) -> Flags:
        """Which of the equation's regressors read a response that was drawn, and not given."""
        layout, period = self._model.layout, self._model.first + row
        free = layout.regressors[equation.index].free
        return np.array([self._was_drawn(layout.variables[each], period) for each in free], bool)

    def record(
        self, equation: Equation, row: int, response: Floats, *, is_given: bool = False
    ) -> None:
        """Note the draws of the equation's response, in original units."""
        variable = self._model.layout.responses[equation.index]
        series, period = variable.series, self._model.first + row + variable.shift
        latest = self._series[series, period] = response / variable.term.multiply
        if is_given:
            self._given.add((series, period))
        if any(_reads_otherwise(other, series) for other in self._model.layout.predictors):
            self._levels[series.column, period] = series.undo(latest, self._history(series, period))

    def keep(self, draws: NDArray[np.intp]) -> None:
        """Replace the paths so far by a resample of them."""
        self._series = {key: values[draws] for key, values in self._series.items()}
        self._levels = {key: values[draws] for key, values in self._levels.items()}

    def observation(self, equation: Equation, row: int) -> Observation:
        """A row of the sample, or one that has been recorded, in the equation's scaled units."""
        model = self._model
        if row < self.rows.start:
            return model.observation(equation, row)
        x, offset = self.regressors(equation, row)
        response = self._value(model.layout.responses[equation.index], model.first + row)
        return Observation(x, equation.scaled_response(response, offset))

    def _value(self, variable: Regressor, row: int) -> Floats:
        if isinstance(variable, Calendar):
            return variable.values(self._table.timeline)[row : row + 1]
        series, period = variable.series, row + variable.shift
        if (series, period) in self._series:
            return variable.term.multiply * self._series[series, period]
        values = series.apply(self._history(series, period))[:, -1]
        if not np.isfinite(values).all():
            raise self._failure(variable, row)
        return variable.term.multiply * values

    def _was_drawn(self, variable: Regressor, row: int) -> bool:
        if isinstance(variable, Calendar):
            return False
        series, period = variable.series, row + variable.shift
        if (series, period) in self._series:
            return (series, period) not in self._given
        return (series.column, period) in self._levels

    def _history(self, series: Series, period: int) -> Floats:
        """The column's values that the series reads at `period`: (draws or 1, reach + 1)."""
        column = self._table[series.column]
        values = [
            self._levels.get((series.column, row), column[row : row + 1])
            for row in range(period - series.reach, period + 1)
        ]
        return np.stack(np.broadcast_arrays(*values), axis=-1)

    def _failure(self, variable: Variable, row: int) -> InputError:
        name, labels = variable.series.column, self._table.timeline.labels
        marks = np.where(np.isnan(self._table[name]), np.nan, 1.0)
        marks[[period for column, period in self._levels if column == name]] = 1.0
        target = labels[row + self._model.horizon]
        if np.isnan(variable.values(marks)[row]):
            date = labels[absent_input(variable, marks, row)]
            return AbsentPredictor(
                f"The forecast for {target} needs {name!r} at {date}, which the data do not have. "
                "Supply it in a file of future predictors, or forecast fewer steps."
            )
        return InputError(
            f"The forecast for {target} needs {variable.name!r}, but its transform is undefined "
            f"for some future values of {name!r}. Correct them, or forecast fewer steps."
        )


def forecastable_steps(model: Model, limit: int, table: Table | None = None) -> int:
    """How many steps, up to `limit`, can be forecast with the predictors at hand."""
    future = Future(model, limit, 1, table)
    for step, row in enumerate(future.rows):
        for equation in model.equations:
            try:
                future.regressors(equation, row)
            except AbsentPredictor:
                return step
            future.record(equation, row, model.values[-1:, model.layout.position(equation.index)])
    return limit


def _reads_otherwise(predictor: Regressor, series: Series) -> bool:
    """Whether a predictor reads the column of `series` under another transform."""
    return (
        isinstance(predictor, Variable)
        and predictor.series.column == series.column
        and predictor.series != series
    )


def _known_future(model: Model, steps: int, future: Table | None) -> Table:
    """The data and the future predictors on one timeline, without responses past the sample."""
    data, forecast = model.table, model.first_forecast
    timeline = data.timeline
    if future is not None and future.timeline.dated:
        timeline = _joined(timeline, future)
    timeline = timeline.extended(max(forecast + steps - len(timeline), 0))
    columns = {name: np.full(len(timeline), np.nan) for name in data.names}
    explained = model.layout.response_columns
    for name, column in columns.items():
        known = min(forecast, len(data)) if name in explained else len(data)
        column[:known] = data[name][:known]
        if future is not None and name in future.names and name not in explained:
            rows = _rows_of(future, timeline, model)
            fits = (rows >= 0) & (rows < len(timeline)) & ~np.isnan(future[name])
            column[rows[fits]] = future[name][fits]
    return Table(timeline, columns)


def _joined(timeline: Timeline, future: Table) -> Timeline:
    """The timeline, continued through the future's dates."""
    ticks = future.timeline.ticks
    daily = {Frequency.DAILY, Frequency.WEEKDAILY}
    frequencies = {timeline.frequency, future.timeline.frequency}
    if len(frequencies) > 1 and frequencies != daily:
        raise InputError(
            f"{future.source} is {future.timeline.frequency}, but the data are "
            f"{timeline.frequency}. Give future predictors at the frequency of the data."
        )
    if timeline.frequency is not Frequency.WEEKDAILY:
        return timeline
    # Only the file knows which of the coming days are holidays.
    later = ticks[ticks > timeline.ticks[-1]]
    return Timeline(timeline.frequency, np.concatenate([timeline.ticks, later]))


def _rows_of(future: Table, timeline: Timeline, model: Model) -> NDArray[np.int64]:
    """The row of `timeline` for each of the future's, or -1 where it has none."""
    ticks, data = future.timeline.ticks, model.table
    if future.timeline.dated or not (timeline.dated or ticks[0] == 1):
        rows = np.minimum(np.searchsorted(timeline.ticks, ticks), len(timeline) - 1)
        return np.where(timeline.ticks[rows] == ticks, rows, -1)
    if model.config.data.end is not None and len(data) > model.first_forecast:
        raise InputError(
            f"{future.source} has no dates, so its rows may follow data.end or the last row of the "
            f"data, {data.timeline.labels[-1]}. Give it a column of dates, or of row numbers."
        )
    return len(data) + np.arange(len(future))
