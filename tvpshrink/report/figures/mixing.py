"""Traces and autocorrelations, the slowest parameters first."""

import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from tvpshrink.analysis.fit.convergence import rhat_text
from tvpshrink.analysis.tables import Records
from tvpshrink.arrays import Floats
from tvpshrink.components import Parameter
from tvpshrink.report.figures.chart import Chart, Panel, Unavailable
from tvpshrink.report.figures.fits import DrawnFit, coefficients, title, units_text
from tvpshrink.report.figures.marks import COLOURS, zero_line
from tvpshrink.report.figures.options import PlotOptions
from tvpshrink.report.figures.style import RoundLocator
from tvpshrink.stats import curves

_MOST_POINTS = 4000
_FEWEST_LAGS, _MOST_LAGS = 30, 2000


class _Trace(NamedTuple):
    """One number of each draw: a parameter in an equation, of a regressor or of none."""

    parameter: Parameter
    equation: str
    regressor: str | None


def traces(fits: Sequence[DrawnFit], options: PlotOptions) -> Chart:
    """The draws of each parameter in order, a column a fit."""

    def draw(fit: DrawnFit, trace: _Trace, axes: Axes) -> None:
        chains = _draws(fit, trace)
        step = math.ceil(chains.size / _MOST_POINTS)
        x = np.arange(1, chains.shape[1] + 1, step)
        for number, chain in enumerate(chains):
            label = f"chain {number + 1}" if 1 < len(chains) <= len(COLOURS) else None
            colour, alpha = COLOURS[number % len(COLOURS)], 1 if len(chains) == 1 else 0.7
            axes.plot(x, chain[::step], color=colour, linewidth=0.45, alpha=alpha, label=label)
        axes.xaxis.set_major_locator(RoundLocator(3, integer=True))
        axes.yaxis.set_major_locator(RoundLocator(3))

    panels = []
    for trace, rows in _slowest_first(fits, options).items():
        for fit in fits:
            if fit not in rows:
                panels.append(Panel("", Axes.set_axis_off))
                continue
            ess, rhat = rows[fit]["ess"], rhat_text(float(rows[fit]["rhat"]))
            note = f"ESS {int(ess):,}, R-hat {rhat}"
            if len(fits) > 1:
                note = f"{fit.pen.name}: {note}"
            panels.append(_panel(fits, trace, partial(draw, fit, trace), note))
    caption = (
        "The draws in order, thinned for the eye. Chains that have converged cover the same range."
    )
    columns, units = max(len(fits), 2), units_text(fits)
    return Chart(caption, panels, columns, 1.6, "Draw", share_y=len(fits) > 1, units=units)


def autocorrelations(fits: Sequence[DrawnFit], options: PlotOptions) -> Chart:
    """The autocorrelation of each parameter's draws, with the fits laid over each other."""

    def draw(trace: _Trace, rows: dict[DrawnFit, Records], axes: Axes) -> None:
        slowest = max(row["inefficiency"] for row in rows.values())
        lags = int(np.clip(3 * slowest, _FEWEST_LAGS, _MOST_LAGS))
        for fit in rows:
            values = curves.autocorrelations(_draws(fit, trace), lags)
            axes.plot(values, **fit.pen.line())
            axes.fill_between(range(len(values)), values, color=fit.pen.colour, alpha=0.12, lw=0)
        zero_line(axes)
        axes.xaxis.set_major_locator(RoundLocator(3, integer=True))
        axes.set_yticks([0, 0.5, 1])
        axes.set_ylim(min(axes.get_ylim()[0], -0.1), 1.03)

    panels = []
    for trace, rows in _slowest_first(fits, options).items():
        note = "IF " + ", ".join(f"{row['inefficiency']:,.1f}" for row in rows.values())
        panels.append(_panel(fits, trace, partial(draw, trace, rows), note))
    caption = "The sooner they fall to zero, the better. IF is the inefficiency factor."
    return Chart(caption, panels, x_label="Lag")


def _slowest_first(
    fits: Sequence[DrawnFit], options: PlotOptions
) -> dict[_Trace, dict[DrawnFit, Records]]:
    """The row of the parameter table in each fit, for every parameter that moves."""
    found: dict[_Trace, dict[DrawnFit, Records]] = {}
    for fit in fits:
        declared = {parameter.name: parameter for parameter in fit.model.parameters}
        for row in fit.rows("parameters"):
            name = row["parameter"]
            if np.isfinite(row["ess"]) and name in (options.parameters or [name]):
                trace = _Trace(declared[name], row["equation"], row["coefficient"])
                found.setdefault(trace, {})[fit] = row
    if not found:
        raise Unavailable(
            f"No chosen parameter of {fits[0].result.path} has enough draws that vary."
        )
    named = {key: place for place, key in enumerate(coefficients(fits, options))}

    def place(trace: _Trace) -> float:
        if options.coefficients:
            return named[trace.equation, str(trace.regressor)]
        return float(min(row["ess"] for row in found[trace].values()))

    return {trace: found[trace] for trace in sorted(found, key=place)}


def _draws(fit: DrawnFit, trace: _Trace) -> Floats:
    draws = trace.parameter.identified(fit.draws(*trace))
    if trace.parameter.log_scale:
        return np.log10(np.clip(draws, np.finfo(float).tiny, np.finfo(float).max))
    return draws


def _panel(fits: Sequence[DrawnFit], trace: _Trace, draw: partial[None], note: str) -> Panel:
    parameter, equation, regressor = trace
    symbol = rf"$\log_{{10}}${parameter.label}" if parameter.log_scale else parameter.label
    return Panel(title(fits, equation, regressor or parameter.name), draw, note, symbol)
