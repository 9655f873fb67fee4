"""Which rows the forecast of an observation may be trained on."""

import math
from collections.abc import Sequence

import numpy as np

from tvpshrink.arrays import Flags
from tvpshrink.config import LpdsConfig
from tvpshrink.models import Equation, Model
from tvpshrink.models.limits import MIN_OBSERVATIONS
from tvpshrink.models.variables import Variable
from tvpshrink.wording import counted, listed

_FIRST_BLOCK = {"refit": 4, "reweight": 25}
# Reweighting can neither forget rows nor rescale them, so a window may grow by only this factor.
_MOST_GROWTH = 1.1


def steps_ahead(model: Model) -> int:
    """The periods from the last response trained on to the one scored."""
    return model.config.lpds.steps_ahead or max(model.horizon, 1)


def is_iterated(model: Model) -> bool:
    """Whether the periods before the one scored are simulated, for all equations together."""
    return model.type == "var" and steps_ahead(model) > 1


def forecastable_rows(model: Model) -> Flags:
    """The rows that can be forecast: iterating needs the predictors of every row on the way."""
    if not is_iterated(model):
        return np.ones(model.size, bool)
    shared = [position for position in model.layout.used if position < len(model.predictors)]
    gaps = np.isnan(model.values[:, shared]).any(axis=1)
    recent = np.convolve(gaps, np.ones(min(steps_ahead(model), model.size)))[: model.size]
    return np.asarray(recent == 0)


def training_rows(model: Model, row: int) -> range:
    """The rows whose responses are known when that of `row` is forecast."""
    stop, window = row + 1 - steps_ahead(model), model.config.lpds.window
    return range(0 if window == "expanding" else max(stop - window, 0), stop)


def trained(model: Model, index: int, row: int) -> Equation:
    """Equation `index` as it is fitted to forecast `row`."""
    rows, whole = training_rows(model, row), model.config.lpds.scaling == "full_sample"
    return model.train(index, rows.start, rows.stop, full_sample_scaling=whole)


def scaling_origins(model: Model, rows: Sequence[int]) -> list[int]:
    """For each row of a block, the row whose fit sets its first training row, scaling and prior.

    These are part of the model, so they follow a schedule that no draw affects. Were they renewed
    whenever the weights call for a refit, each seed would score another model.
    """
    settings = model.config.lpds
    if settings.method == "refit":
        return list(rows)
    is_settled = settings.window == "expanding" and settings.scaling == "full_sample"
    origins, origin = [], rows[0]
    for row in rows:
        length = len(training_rows(model, origin))
        if not is_settled and length + row - origin > _MOST_GROWTH * length:
            origin = row
        origins.append(origin)
    return origins


def with_later_rows(model: Model, equation: Equation, row: int) -> Equation:
    """A trained equation, with the rows that reweighting takes in before it forecasts `row`."""
    longer = model.later(equation, equation.rows.start, training_rows(model, row).stop)
    # Which of its own rows are frozen was judged without the later ones.
    longer.y[: len(equation.y)] = equation.y
    return longer


def blocks(count: int, settings: LpdsConfig) -> list[slice]:
    """Divide origins into independent blocks, each of which shares warm starts or draws.

    Their lengths go 1, 3, 5, ... times the first, so a short run still has several, a long one has
    few cold starts, and no score depends on how many follow it.
    """
    if settings.method == "refit" and not settings.warm_start:
        return [slice(origin, origin + 1) for origin in range(count)]
    first = _FIRST_BLOCK[settings.method]
    numbers = range(math.ceil(math.sqrt(count / first)))
    return [slice(first * number**2, first * (number + 1) ** 2) for number in numbers]


def check_windows(model: Model, index: int, rows: Sequence[int]) -> None:
    """Refuse, before any sampling, a training window in which the equation cannot be fitted."""
    settings, windows = model.config.lpds, [training_rows(model, row) for row in rows]
    if is_iterated(model) and settings.method == "reweight":
        raise model.config.error(
            "lpds.method",
            f"A var is scored {steps_ahead(model)} periods ahead by exact refits only. Set this to "
            "refit, or score one period ahead.",
        )
    if settings.window != "expanding" and settings.window < MIN_OBSERVATIONS:
        raise model.config.error("lpds.window", f"A fit needs at least {MIN_OBSERVATIONS} rows.")
    if len(windows[0]) < MIN_OBSERVATIONS:
        raise model.config.error(
            "lpds.last" if settings.start is None else "lpds.start",
            f"The forecast for {model.target_dates()[rows[0]]} would be trained on "
            f"{counted(len(windows[0]), 'row')}, and a fit needs at least {MIN_OBSERVATIONS}. The "
            f"sample has {model.size:,} rows: score fewer of them.",
        )
    y = model.equations[index].y
    observed = [y[each.start : each.stop][~np.isnan(y[each.start : each.stop])] for each in windows]
    # Training refuses too few observations, or ones that do not vary. Try the worst of each kind.
    counts = [len(each) for each in observed]
    ranges = [np.ptp(each) if len(each) else 0.0 for each in observed]
    for worst in (np.argmin(counts), np.argmin(ranges)):
        trained(model, index, rows[int(worst)])


def caveats(model: Model, first_row: int) -> list[str]:
    """Where the forecasts know more, or train on less, than the reader would assume."""
    settings, steps, found = model.config.lpds, steps_ahead(model), []
    if steps < model.horizon:
        found.append(
            f"The scores look ahead: at a horizon of {model.horizon}, lpds.steps_ahead: {steps} "
            "trains on responses that were not yet known when the predictors were."
        )
    if settings.scaling == "full_sample":
        found.append("The scores look ahead: the scaling and variance guess use the full sample.")
    # Iterating simulates the lags of the responses, but reads other predictors from the data.
    recent = [
        predictor.name
        for predictor in model.layout.predictors
        if isinstance(predictor, Variable)
        and (predictor.series.column in model.layout.response_columns) != is_iterated(model)
        and model.horizon - predictor.shift < steps
    ]
    if recent:
        found.append(
            f"The scores take {listed(recent)} as given, though a forecast "
            f"{counted(steps, 'period')} ahead would not know them. Use longer lags"
            + ("." if is_iterated(model) else " or model.horizon.")
        )
    length = len(training_rows(model, first_row))
    if settings.window != "expanding" and length < settings.window:
        found.append(f"The first window has {length:,} rows, not {settings.window:,}.")
    return found
