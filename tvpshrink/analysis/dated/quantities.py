"""The quantities that can be followed by date: of one equation, and of the joint system."""

from collections.abc import Callable, Sequence

import numpy as np

from tvpshrink.analysis.dated.bands import Quantity, Rows
from tvpshrink.analysis.request import Request
from tvpshrink.analysis.tables import Records, records, records_of_rows
from tvpshrink.arrays import Floats
from tvpshrink.models import Equation, Model, System, recombine


def coefficient_paths(equation: Equation, request: Request) -> Quantity:
    """beta_jt of the chosen coefficients."""
    columns = request.chosen_columns(equation)

    def compute(beta: Floats, log_variance: Floats, rows: Rows) -> Floats:
        return (equation.original_coefficients(beta) if request.original else beta)[..., columns]

    items = records_of_rows(
        ["equation", "coefficient"], [(equation.name, equation.names[j]) for j in columns]
    )
    return Quantity(items, compute, len(equation.names), equation.index)


def error_volatility(equation: Equation, request: Request) -> Quantity:
    """The standard deviation of an equation's own error."""

    def compute(beta: Floats, log_variance: Floats, rows: Rows) -> Floats:
        if request.original:
            log_variance = equation.original_log_variance(log_variance)
        return np.exp(log_variance[..., 0] / 2)

    return _one_number(equation, compute)


def fitted_values(equation: Equation, request: Request) -> Quantity:
    """x_t beta_t, which is NaN where a regressor is unknown."""

    def compute(beta: Floats, log_variance: Floats, rows: Rows) -> Floats:
        fitted = np.where(equation.complete[rows], np.vecdot(beta, equation.x[rows]), np.nan)
        if request.original:
            return equation.original_response(fitted, equation.offset[rows])
        return fitted

    return _one_number(equation, compute)


def residuals(equation: Equation, request: Request) -> Quantity:
    """y_t - x_t beta_t, which is NaN where the response is unobserved."""
    response, fitted = observed_response(equation, request), fitted_values(equation, request)

    def compute(beta: Floats, log_variance: Floats, rows: Rows) -> Floats:
        return response[rows] - fitted.compute(beta, log_variance, rows)[..., 0]

    return _one_number(equation, compute)


def observed_response(equation: Equation, request: Request) -> Floats:
    """The response in the units that were asked for."""
    return equation.original_response(equation.y) if request.original else equation.y


def contemporaneous(model: Model, request: Request) -> Quantity:
    """The entries of B_t below the diagonal."""
    names = model.responses
    pairs = [(i, j) for i in chosen_series(model, request) for j in range(i)]
    pairs = [(i, j) for i, j in pairs if request.wants(names[i], names[j])]
    return _entries(
        model, lambda system: system.contemporaneous, pairs, ["equation", "coefficient"]
    )


def covariance(model: Model, request: Request) -> Quantity:
    """The covariance of each pair of series, variances included."""
    return _entries(model, System.covariance, _pairs(model, request), ["series", "other"])


def correlation(model: Model, request: Request) -> Quantity:
    """The correlation of each pair of different series."""
    pairs = [(i, j) for i, j in _pairs(model, request) if i != j]
    return _entries(model, System.correlation, pairs, ["series", "other"])


def series_volatility(model: Model, request: Request) -> Quantity:
    """The standard deviation of each series, given the predictors but not the other series."""
    entries = [(i,) for i in chosen_series(model, request)]
    return _entries(model, System.volatilities, entries, ["equation"])


def weights(model: Model, request: Request) -> Quantity:
    """The share of each series in the portfolio with the least variance."""
    entries = [(i,) for i in chosen_series(model, request)]
    return _entries(model, System.minimum_variance_weights, entries, ["series"])


def stability(model: Model, request: Request) -> Quantity:
    """The largest root of the lag polynomial's companion matrix, and whether it is above 1."""

    def select(system: System) -> Floats:
        root = system.largest_root()
        return np.stack([root, root > 1], axis=-1)

    width = len(model.responses) * max(link.lag for link in model.layout.feedback)
    return joint_quantity(model, records({"item": ["root", "explosive"]}), select, width**2)


def _one_number(equation: Equation, compute: Callable[[Floats, Floats, Rows], Floats]) -> Quantity:
    items = records({"equation": [equation.name]})
    return Quantity(
        items, lambda *paths: compute(*paths)[..., None], len(equation.names) + 1, equation.index
    )


def chosen_series(model: Model, request: Request) -> list[int]:
    """The positions of the responses that were asked for."""
    return [equation.index for equation in request.chosen_equations(model)]


def _pairs(model: Model, request: Request) -> list[tuple[int, int]]:
    """Each pair of a chosen series and any series, once."""
    chosen = chosen_series(model, request)
    everyone = range(len(model.responses))
    return [(i, j) for i in chosen for j in everyone if j <= i or j not in chosen]


def _entries(
    model: Model,
    array: Callable[[System], Floats],
    entries: Sequence[tuple[int, ...]],
    axes: list[str],
) -> Quantity:
    """Some entries of an array whose every axis runs over the series."""
    items = records_of_rows(axes, [[model.responses[i] for i in entry] for entry in entries])
    index = np.array(entries, dtype=int).reshape(-1, len(axes)).T
    return joint_quantity(model, items, lambda system: array(system)[..., *index])


def joint_quantity(
    model: Model, items: Records, select: Callable[[System], Floats], further_values: int = 0
) -> Quantity:
    """What `select` takes from the system. It holds `further_values` for each draw and date."""

    def compute(beta: Floats, log_variance: Floats, rows: Rows) -> Floats:
        return select(recombine(model, beta, log_variance))

    series = len(model.responses)
    return Quantity(items, compute, series * (series + len(model.predictors)) + further_values)
