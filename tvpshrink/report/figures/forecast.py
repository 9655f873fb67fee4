"""Fans past the end of the sample, in the responses' units or in levels."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from tvpshrink.analysis.dated import quantities
from tvpshrink.analysis.forecast import Forecast
from tvpshrink.analysis.units import ORIGINAL_RESPONSE
from tvpshrink.arrays import Floats
from tvpshrink.data import Timeline
from tvpshrink.models.levels import observed_levels
from tvpshrink.report.figures.chart import Chart, Panel
from tvpshrink.report.figures.fits import DrawnFit
from tvpshrink.report.figures.marks import band, date_axis, positions
from tvpshrink.report.figures.options import PlotOptions

_LEAST_HISTORY = 24


def forecast(fits: Sequence[DrawnFit], options: PlotOptions, *, in_levels: bool = False) -> Chart:
    """A fan for each response, or for the column of the data that it is made from."""
    fans: dict[str, list[partial[None]]] = {}
    premises: dict[str, None] = {}
    for fit in fits:
        coming = fit.forecast().in_levels() if in_levels else fit.forecast()
        fit.warnings.extend(coming.conditions.warnings)
        premises[coming.conditions.premise] = None
        for equation in fit.equations.values():
            past = quantities.observed_response(equation, replace(fit.request, units="original"))
            if in_levels:
                past = observed_levels(fit.model, equation.index)[-fit.model.size :]
            fan = partial(_fan, fit, options, past, coming, equation.index)
            fans.setdefault(coming.responses[equation.index], []).append(fan)

    def draw(name: str, axes: Axes) -> None:
        for fan in fans[name]:
            fan(axes)

    premise = " ".join(filter(None, premises))
    units = (
        "In the units of the data, with each transform undone." if in_levels else ORIGINAL_RESPONSE
    )
    caption = f"The predictive distribution past the sample. {premise}".strip()
    panels = [Panel(name, partial(draw, name)) for name in fans]
    # A page may be shown without its caption, and a scenario must not pass for a forecast.
    return Chart(caption, panels, units=f"{premise} {units}".strip())


def _fan(
    fit: DrawnFit, options: PlotOptions, past: Floats, coming: Forecast, index: int, axes: Axes
) -> None:
    timeline = fit.response_timeline
    recent = slice(-max(3 * len(coming.dates), _LEAST_HISTORY), None)
    rows = replace(options, end=None).window(timeline) if options.start else recent
    past = past[rows]
    axes.plot(positions(timeline[rows]), past, "k", linewidth=0.9, label="observed")
    found = {name: values[:, index] for name, values in coming.statistics.items()}
    # The fan opens from the last observation.
    fan = {level: np.append(past[-1], found[level]) for level in fit.levels}
    ticks = np.concatenate([timeline[rows].ticks, coming.timeline.ticks])
    whole = Timeline(timeline.frequency, ticks)
    band(axes, positions(whole)[len(past) - 1 :], fan, fit.pen)
    if (given := found["sd"] == 0).any():
        x = positions(coming.timeline)[given]
        axes.plot(x, found["mean"][given], "ko", markersize=3, mfc="w", label="given", zorder=3)
    date_axis(axes, whole)
