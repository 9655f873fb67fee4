"""Faults of a design that would waste a run or make its posterior improper."""

from collections.abc import Iterator

import numpy as np

from tvpshrink.components.registry import has_volatility
from tvpshrink.errors import InputError
from tvpshrink.models.equation import Equation
from tvpshrink.models.frozen import crowded_zeros, frozen_stretches, in_frozen_stretch
from tvpshrink.models.left_out import left_out
from tvpshrink.models.model import Model
from tvpshrink.models.sample import absent_input
from tvpshrink.models.scaling import is_constant
from tvpshrink.models.variables import Variable, predictor_key
from tvpshrink.sampler import spec
from tvpshrink.wording import counted, listed, span

# Residuals this small, relative to the response, are rounding errors.
_EXACT_FIT = 1e-10
# Residuals above this share leave no doubt that a fit is not exact.
_CLEARLY_INEXACT = 1e-6
_PEGGED_SHARE = 0.5


def check_model(model: Model) -> list[str]:
    """Raise an InputError at the first fault; else return notes on what goes unobserved."""
    notes = _missing_predictors(model)
    _check_predictors_vary(model)
    notes += _frozen_responses(model)
    for equation, may_be_exact in zip(model.equations, _may_be_exact(model), strict=True):
        if may_be_exact:
            _check_not_exact(model, equation)
    return notes + _missing_responses(model)


def _missing_predictors(model: Model) -> list[str]:
    layout, missing = model.layout, np.isnan(model.values)
    # A predictor costs nothing in a period whose response is missing anyway.
    harmful = np.zeros_like(missing)
    for index, regressors in enumerate(layout.regressors):
        used = regressors.used
        harmful[:, used] |= missing[:, used] & ~missing[:, [layout.position(index)]]
    rows = np.flatnonzero(harmful.any(axis=1))
    if not rows.size:
        return []
    dates = [model.timeline.labels[row] for row in rows]
    if model.config.model.missing_predictors == "unobserved":
        periods = counted(len(rows), "period")
        return [f"Treated as unobserved, for lack of a predictor: {periods} ({listed(dates)})."]
    variable = layout.variables[int(harmful[rows[0]].argmax())]
    assert isinstance(variable, Variable)
    column, table = variable.series.column, model.table
    source = absent_input(variable, table[column], model.first + int(rows[0]))
    raise InputError(
        f"{table.source}: {column!r} is missing at {table.timeline.labels[source]}, so the "
        f"predictor {variable.name!r} is unknown. Predictors are lacking in "
        f"{counted(len(rows), 'period')} ({listed(dates)}). Fill them in, move data.start or "
        "data.end, or set model.missing_predictors: unobserved to leave those periods unobserved."
    )


def _check_predictors_vary(model: Model) -> None:
    layout = model.layout
    estimated = {position for each in layout.regressors for position in each.free}
    # A model without an intercept may bring its own column of ones.
    may_be_ones = not model.config.model.intercept
    for position, predictor in enumerate(layout.predictors):
        values = model.values[~np.isnan(model.values[:, position]), position]
        if not (isinstance(predictor, Variable) and position in estimated and is_constant(values)):
            continue
        if may_be_ones and values[0] == 1:
            may_be_ones = False
            continue
        if model.type == "var" and predictor.term in (v.term for v in layout.responses):
            raise model.config.error(
                "model.response",
                f"The series {predictor.series.column!r} is constant, {values[0]:g} in every row "
                f"from {span(model.dates())}, so it can neither be explained nor explain. List "
                "the other series under model.response.",
            )
        raise model.config.error(
            predictor_key(model.config.model),
            f"The predictor {predictor.name!r} is constant, {values[0]:g} in every row from "
            f"{span(model.dates())}, so it explains nothing that an intercept does not. Leave it "
            "out of the list of predictors.",
        )


def _frozen_responses(model: Model) -> list[str]:
    settings = model.config.model
    if settings.frozen in ("keep", "rounded") or (
        settings.frozen == "error" and not has_volatility(model.config)
    ):
        return []
    found = [text for index in range(len(model.responses)) for text in _standstills(model, index)]
    if found and settings.frozen == "error":
        raise InputError(
            f"{model.table.source}: {'; '.join(found)}. A series that does not move drives its "
            "stochastic volatility to zero. Set model.frozen: unobserved to treat those periods "
            "as unobserved, or leave the series out. If the values are rounded and not stale, set "
            "model.frozen: rounded."
        )
    return [f"{finding}; they are treated as unobserved." for finding in found]


def _standstills(model: Model, index: int) -> Iterator[str]:
    """Where a response is frozen or too often zero. One that hardly moves at all is refused."""
    name, dates, run = model.responses[index], model.target_dates(), model.config.model.frozen_run
    values = model.values[:, model.layout.position(index)]
    frozen = in_frozen_stretch(values, run)
    if (total := int(frozen.sum())) > model.size - run:
        raise _pegged(model, name, f"is frozen in {total:,} of {model.size:,} periods")
    rest = values[~frozen & ~np.isnan(values)]
    levels, counts = np.unique(rest, return_counts=True)
    if has_volatility(model.config) and counts.max(initial=0) > _PEGGED_SHARE * len(rest):
        finding = f"is {levels[counts.argmax()]:g} in {counts.max():,} of {len(rest):,} periods"
        raise _pegged(model, name, finding)
    if total:
        spans = [span(dates[rows.start : rows.stop]) for rows in frozen_stretches(values, run)]
        yield f"{name!r} is frozen for {counted(total, 'period')} ({listed(spans)})"
    if zeros := [dates[row] for row in np.flatnonzero(crowded_zeros(values, run))]:
        yield f"{name!r} is exactly 0 in {len(zeros):,} of {model.size:,} periods ({listed(zeros)})"


def _pegged(model: Model, name: str, finding: str) -> InputError:
    return InputError(
        f"{model.table.source}: {name!r} {finding}, like a pegged rate, so it has no volatility "
        "to estimate. Leave it out of model.response, or use a sample in which it moves."
    )


def _may_be_exact(model: Model) -> list[bool]:
    """Which responses may be exact functions of their regressors: one QR clears the others.

    In the QR decomposition of [1, predictors, responses], |R_jj| is the residual norm of column j
    on all before it. No equation has more regressors or fewer rows, so none has a smaller residual.
    """
    count, used = len(model.responses), model.values[:, model.layout.used]
    if count == 1 or model.config.model.frozen == "unobserved":
        return [True] * count
    complete = used[~np.isnan(used).any(axis=1)]
    design = np.column_stack([np.ones(len(complete)), complete])
    norms = np.linalg.norm(design, axis=0)
    diagonal = np.diagonal(np.linalg.qr(design / np.where(norms > 0, norms, 1.0), mode="r"))
    # With more columns than rows, the last have no entry on the diagonal.
    residuals = np.pad(np.abs(diagonal), (0, len(norms) - len(diagonal)))
    flags: list[bool] = (residuals[-count:] <= _CLEARLY_INEXACT).tolist()
    return flags


def _check_not_exact(model: Model, equation: Equation) -> None:
    y, x = equation.y[equation.observed], equation.x[equation.observed]
    # With about as many regressors as rows every fit is exact, and the prior decides.
    if isinstance(equation.prior.errors, spec.FixedVariance) or not 0 < x.shape[1] < len(y) - 2:
        return
    norms = np.linalg.norm(x, axis=0)
    x = x / np.where(norms > 0, norms, 1.0)
    weights = np.linalg.lstsq(x, y)[0]
    if np.linalg.norm(y - x @ weights) > _EXACT_FIT * np.linalg.norm(y):
        return
    involved = np.flatnonzero(np.abs(weights) > np.sqrt(_EXACT_FIT) * np.abs(weights).max())
    raise model.config.error(
        "model",
        f"The response {equation.name!r} is an exact linear function of "
        f"{listed([equation.names[place] for place in involved])}, which leaves no error to "
        "estimate. Remove one of these series, or lag it.",
    )


def _missing_responses(model: Model) -> list[str]:
    missing = np.isnan(model.values[:, len(model.layout.predictors) :])
    missing[left_out(model.config, model.table.timeline)[model.first_target :][: model.size]] = (
        False
    )
    rows = np.flatnonzero(missing.any(axis=1))
    if not rows.size:
        return []
    dates = model.target_dates()
    names = [model.responses[index] for index in np.flatnonzero(missing.any(axis=0))]
    return [
        f"Missing values of {listed(names)} are integrated out in {counted(len(rows), 'period')} "
        f"({listed([dates[row] for row in rows])})."
    ]
