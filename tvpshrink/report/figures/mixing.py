"""Traces and autocorrelations, the slowest parameters first."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from tvpshrink.analysis.convergence import rhat_text
from tvpshrink.analysis.tables import Records
from tvpshrink.report.figures.chart import Chart, Panel, Unavailable
from tvpshrink.report.figures.choice import Choice
from tvpshrink.report.figures.fits import DrawnFit, coefficients, title
from tvpshrink.report.figures.marks import COLOURS, SYMBOLS, zero_line
from tvpshrink.stats import curves
from tvpshrink.stats.order import Array

_MOST_POINTS = 4000
_FEWEST_LAGS, _MOST_LAGS = 30, 2000
# These range over hundreds of orders of magnitude.
_AS_LOGS = ("kappa2", "lambda2")

_Parameter = tuple[str, str, str | None]
"""Its own name and those of its equation and regressor."""


def traces(fits: Sequence[DrawnFit], choice: Choice) -> Chart:
    """The draws of each parameter in order, a column a fit."""

    def draw(fit: DrawnFit, parameter: _Parameter, axes: Axes) -> None:
        chains = _draws(fit, parameter)
        step = math.ceil(chains.size / _MOST_POINTS)
        x = np.arange(1, chains.shape[1] + 1, step)
        for number, chain in enumerate(chains):
            label = f"chain {number + 1}" if 1 < len(chains) <= len(COLOURS) else None
            colour, alpha = COLOURS[number % len(COLOURS)], 1 if len(chains) == 1 else 0.7
            axes.plot(x, chain[::step], color=colour, linewidth=0.45, alpha=alpha, label=label)

    panels = []
    for parameter, rows in _slowest_first(fits, choice).items():
        for fit in fits:
            if fit not in rows:
                panels.append(Panel("", Axes.set_axis_off))
                continue
            ess, rhat = rows[fit]["ess"], rhat_text(float(rows[fit]["rhat"]))
            note = f"{fit.pen.name}: " * (len(fits) > 1) + f"ESS {int(ess):,}, R-hat {rhat}"
            panels.append(_panel(fits, parameter, partial(draw, fit, parameter), note))
    caption = (
        "The draws in order, thinned for the eye. Chains that have converged cover the same range."
    )
    return Chart(caption, panels, max(len(fits), 2), 1.6, x_label="Draw", share_y=len(fits) > 1)


def autocorrelations(fits: Sequence[DrawnFit], choice: Choice) -> Chart:
    """The autocorrelation of each parameter's draws, with the fits laid over each other."""

    def draw(parameter: _Parameter, rows: dict[DrawnFit, Records], axes: Axes) -> None:
        slowest = max(row["inefficiency"] for row in rows.values())
        lags = int(np.clip(3 * slowest, _FEWEST_LAGS, _MOST_LAGS))
        for fit in rows:
            values = curves.autocorrelations(_draws(fit, parameter), lags)
            axes.plot(values, **fit.pen.line())
            axes.fill_between(range(len(values)), values, color=fit.pen.colour, alpha=0.12, lw=0)
        zero_line(axes)
        axes.set_ylim(min(axes.get_ylim()[0], -0.1), 1.03)

    panels = []
    for parameter, rows in _slowest_first(fits, choice).items():
        note = "IF " + ", ".join(f"{row['inefficiency']:,.1f}" for row in rows.values())
        panels.append(_panel(fits, parameter, partial(draw, parameter, rows), note))
    caption = "The sooner they fall to zero, the better. IF is the inefficiency factor."
    return Chart(caption, panels, x_label="Lag")


def _slowest_first(
    fits: Sequence[DrawnFit], choice: Choice
) -> dict[_Parameter, dict[DrawnFit, Records]]:
    """The row of the parameter table in each fit, for every parameter that moves."""
    found: dict[_Parameter, dict[DrawnFit, Records]] = {}
    for fit in fits:
        for row in fit.rows("parameters"):
            name = row["parameter"]
            if np.isfinite(row["ess"]) and name in (choice.parameters or [name]):
                found.setdefault((name, row["equation"], row["coefficient"]), {})[fit] = row
    if not found:
        raise Unavailable(
            f"No chosen parameter of {fits[0].result.path} has enough draws that vary."
        )
    named = {key: place for place, key in enumerate(coefficients(fits, choice))}

    def place(parameter: _Parameter) -> float:
        if choice.coefficients:
            return named[parameter[1], str(parameter[2])]
        return float(min(row["ess"] for row in found[parameter].values()))

    return {parameter: found[parameter] for parameter in sorted(found, key=place)}


def _draws(fit: DrawnFit, parameter: _Parameter) -> Array:
    draws = fit.draws(*parameter)
    if parameter[0] in _AS_LOGS:
        return np.log10(np.clip(draws, np.finfo(float).tiny, np.finfo(float).max))
    return np.abs(draws) if parameter[0] == "sqrt_theta" else draws


def _panel(
    fits: Sequence[DrawnFit], parameter: _Parameter, draw: partial[None], note: str
) -> Panel:
    name, equation, regressor = parameter
    symbol = r"$\log_{10}$" * (name in _AS_LOGS) + SYMBOLS[name]
    return Panel(title(fits, equation, regressor or name), draw, note, symbol)
