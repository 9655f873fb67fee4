"""Data drawn from the model that a config describes."""

from dataclasses import dataclass

import numpy as np

from tvpshrink.arrays import Floats
from tvpshrink.components import TrueValues
from tvpshrink.components.registry import chosen_components
from tvpshrink.config import Config
from tvpshrink.data import Frequency, Table, Timeline
from tvpshrink.models.layout import Layout, lay_out
from tvpshrink.models.sample import check_size
from tvpshrink.models.truth import Truth, true_coefficients
from tvpshrink.models.variables import Calendar, Variable, wanted_columns

# Periods run before the sample, so that lagged responses and errors have forgotten their start.
_WARM_UP = 100
_EXPLOSION = 1e6
_ATTEMPTS = 20
_JANUARY_2000 = 360
_DEFAULT_PREDICTORS = 2


@dataclass(frozen=True, eq=False)
class Simulation:
    """A data set and the truth behind it."""

    table: Table
    truth: Truth


def simulate_data(config: Config, seed: np.random.SeedSequence) -> Simulation:
    """Draw standard normal predictors, the paths of the parameters, and then the responses.

    The table has just enough rows around the sample for the lags and the horizon. Where lags
    make the series explode, all is drawn again.
    """
    _check_plain_terms(config)
    names, rows = _column_names(config), config.simulate.rows
    layout = lay_out(config, Table(_timeline(config, 0, 1), dict.fromkeys(names, np.zeros(1))))
    _check_recursive(config, layout)
    check_size(config, rows, layout)
    used = [layout.variables[position] for position in layout.used]
    lead = max([0, *(-variable.shift for variable in used if isinstance(variable, Variable))])
    horizon = config.model.horizon
    overlap = config.model.overlap_of(periods=1)
    has_memory = layout.feedback or config.model.autocorrelation or overlap > 1
    warm_up = lead + horizon + (_WARM_UP * overlap if has_memory else 0)

    generator = np.random.default_rng(seed)
    timeline = _timeline(config, -warm_up, lead + rows + horizon)
    dates, periods = timeline[warm_up + lead :][:rows].labels, range(lead, warm_up + lead + rows)
    for _ in range(_ATTEMPTS):
        true, truth = _draw_truth(config, layout, dates, generator)
        grid = generator.standard_normal((len(names), len(timeline)))
        columns = dict(zip(names, grid, strict=True))
        _draw_responses(layout, true, truth, Table(timeline, columns), periods)
        if not layout.feedback or not _explodes(grid, truth):
            kept = {name: column[warm_up:] for name, column in columns.items()}
            return Simulation(Table(timeline[warm_up:], kept, "the simulated data"), truth)
    raise config.error(
        "simulate",
        f"The simulated series explode in each of {_ATTEMPTS} attempts. Lower beta or theta on the "
        "lags of the responses.",
    )


def _explodes(series: Floats, truth: Truth) -> bool:
    """Whether the series grow far beyond the errors and coefficients that drive them."""
    scale = np.abs(truth.beta).max(initial=1) + np.exp(truth.log_variance.max() / 2)
    return not (np.abs(series) < _EXPLOSION * scale).all()


def _check_plain_terms(config: Config) -> None:
    model = config.model
    if model.returns:
        raise config.error("model.returns", "simulate draws the returns themselves. Remove this.")
    for term in (*model.response, *(model.predictors or ()), *model.exogenous):
        if term.transform is not None or term.multiply != 1:
            raise config.error(
                "model",
                f"simulate draws each series as the model sees it, so the term of {term.column!r} "
                "can have no transform or multiply. Remove them.",
            )


def _check_recursive(config: Config, layout: Layout) -> None:
    explained = {(response.series, response.shift) for response in layout.responses}
    for predictor in layout.predictors:
        if isinstance(predictor, Variable) and (predictor.series, predictor.shift) in explained:
            raise config.error(
                "model",
                f"{predictor.name!r} is both a response and a predictor in the same period. "
                "Lag it, or set model.covariance: cholesky.",
            )


def _column_names(config: Config) -> list[str]:
    """The columns that terms name, and made-up ones where the model takes whatever is there."""
    model, beta = config.model, config.simulate.beta
    names, rest = wanted_columns(model)
    if not rest:
        return names
    if not model.response:
        made_up = [f"y{number + 1}" for number in range(config.simulate.series)]
        return list(dict.fromkeys([*made_up, *names]))
    count = _DEFAULT_PREDICTORS
    if model.type == "regression" and isinstance(beta, tuple) and not model.seasonal_dummies:
        count = len(beta) - 1 if model.intercept else len(beta)
    return list(dict.fromkeys([*names, *(f"x{number + 1}" for number in range(count))]))


def _timeline(config: Config, start: int, stop: int) -> Timeline:
    periods = np.arange(start, stop, dtype=np.int64)
    if config.simulate.frequency is None:
        return Timeline(Frequency.UNDATED, periods + 1)
    frequency = Frequency(config.simulate.frequency)
    return Timeline(frequency, _JANUARY_2000 + periods * frequency.months)


def _draw_truth(
    config: Config, layout: Layout, dates: tuple[str, ...], generator: np.random.Generator
) -> tuple[TrueValues, Truth]:
    beta, theta = true_coefficients(config, layout)
    true = TrueValues(
        steps=np.zeros((len(dates) + 1, len(beta))),
        log_variance=np.zeros((len(dates), len(layout.responses))),
        log_multiplier=np.zeros((len(dates), len(layout.responses))),
    )
    for component in chosen_components(config):
        component.simulate(config, true, generator)
    return true, Truth(
        dates=dates,
        responses=tuple(response.name for response in layout.responses),
        coefficient_names=layout.coefficient_names,
        beta=beta,
        theta=theta,
        paths=beta + np.sqrt(theta) * true.steps.cumsum(axis=0)[1:],
        log_variance=true.log_variance,
        errors=true.errors,
    )


def _draw_responses(
    layout: Layout, true: TrueValues, truth: Truth, table: Table, rows: range
) -> None:
    """Turn the standard normal noise in the response columns into responses, in place.

    The sample is the end of `rows`. Before it, the parameters stay at their first values.
    """
    sources = [
        (v.values(table.timeline), 0)
        if isinstance(v, Calendar)
        else (table[v.term.column], v.shift)
        for v in layout.variables
    ]

    def values(positions: list[int], row: int) -> list[float]:
        return [sources[position][0][row + sources[position][1]] for position in positions]

    times = np.maximum(np.array(rows) - rows.stop + len(truth.dates), 0)
    positions = [layout.position(index) for index in range(len(layout.responses))]
    innovations = _innovations(true, times, np.array([values(positions, row) for row in rows]))
    with np.errstate(over="ignore", invalid="ignore"):
        for row, time, errors in zip(rows, times, innovations, strict=True):
            for index, regressors in enumerate(layout.regressors):
                beta = [*truth.paths[time, layout.slices[index]], *regressors.fixed.values()]
                column, shift = sources[positions[index]]
                response = np.dot(values(regressors.used, row), beta) + errors[index]
                if true.persistence and (before := row - true.overlap) in rows:
                    fitted = np.dot(values(regressors.used, before), beta)
                    response += true.persistence * (column[before + shift] - fitted)
                column[row + shift] = response


def _innovations(true: TrueValues, times: np.typing.NDArray[np.intp], normals: Floats) -> Floats:
    """The errors but for their persistence, as (row, equation)."""
    shocks: Floats = np.exp((true.log_variance + true.log_multiplier)[times] / 2) * normals
    weights = np.full(true.overlap, true.overlap**-0.5)
    return np.column_stack([np.convolve(each, weights)[: len(each)] for each in shocks.T])
