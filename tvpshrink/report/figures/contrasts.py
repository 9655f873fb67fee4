"""Figures of sums of lags, long-run effects and combinations, and of averages and changes."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes

from tvpshrink.analysis.contrasts.tables import ContrastTable
from tvpshrink.analysis.units import coefficient_units
from tvpshrink.report.figures.chart import Chart, Panel, Unavailable
from tvpshrink.report.figures.fits import DrawnFit, title
from tvpshrink.report.figures.layers import Layer, Layers, layered_chart
from tvpshrink.report.figures.marks import beside, interval, name_axis
from tvpshrink.report.figures.options import PlotOptions

if TYPE_CHECKING:
    import pandas as pd

_NAMES = ("term", "combination", "coefficient")


def by_date(table: ContrastTable, fits: Sequence[DrawnFit], options: PlotOptions) -> Chart:
    """Bands along the dates, with the probability of a positive value at both ends."""
    panels: Layers = {}
    for fit in fits:
        timeline = fit.model.timeline[options.window(fit.model.timeline)]
        span = f"{timeline.labels[0]}..{timeline.labels[-1]}"
        for name, rows in _posteriors(table, fits, fit, [span]).items():
            quantiles = {level: rows[level].to_numpy() for level in fit.levels}
            first, last = rows["p_positive"].iloc[[0, -1]]
            note = f"P(> 0) {first:.2f} at first, {last:.2f} at last"
            layer = Layer(fit, timeline, quantiles.copy, note=note)
            panels.setdefault(name, []).append(layer)
    notes = {name: "; ".join(layer.note for layer in layers) for name, layers in panels.items()}
    chart = layered_chart(f"{table.title} over time. {table.note}".strip(), panels, options, notes)
    return replace(chart, units=_units(table, fits))


def over_spans(table: ContrastTable, fits: Sequence[DrawnFit], options: PlotOptions) -> Chart:
    """A panel for each coefficient, with a bar for each span or change."""
    found: dict[str, dict[DrawnFit, pd.DataFrame]] = {}
    for fit in fits:
        for name, rows in _posteriors(table, fits, fit, options.at).items():
            start, end = ("from", "to") if "from" in rows else ("start", "end")
            joint = " to " if "from" in rows else ".."
            found.setdefault(name, {})[fit] = rows.assign(span=rows[start] + joint + rows[end])
    spans = [*dict.fromkeys(s for e in found.values() for rows in e.values() for s in rows["span"])]

    def draw(by_fit: "dict[DrawnFit, pd.DataFrame]", axes: Axes) -> None:
        for fit, rows in by_fit.items():
            y = np.array([spans.index(span) + beside(fit.pen, len(fits)) for span in rows["span"]])
            interval(axes, y, {level: rows[level].to_numpy() for level in fit.levels}, fit.pen)
            for place, below, above in zip(y, rows["p_negative"], rows["p_positive"], strict=True):
                text = axes.text(
                    1, place, f"{below:.2f}, {above:.2f}", ha="right", va="center", size=8
                )
                text.set(transform=axes.get_yaxis_transform(), color=fit.pen.colour)
        axes.axvline(0, color="0.45", linewidth=0.5, zorder=0.8)
        low, high = axes.get_xlim()
        axes.set_xlim(low - 0.04 * (high - low), high + 0.45 * (high - low))
        axes.locator_params("x", nbins=5)
        name_axis(axes, "y", spans, width=40)

    panels = [Panel(name, partial(draw, each)) for name, each in found.items()]
    height = 0.65 + 0.2 * len(spans) * len(fits)
    caption = f"{table.title}, with their bands. {table.note}".strip()
    units = f"{_units(table, fits)} The numbers are P(< 0) and P(> 0)."
    return Chart(caption, panels, 2, height, share_y=True, units=units)


def _posteriors(
    table: ContrastTable, fits: Sequence[DrawnFit], fit: DrawnFit, dates: Sequence[str]
) -> "dict[str, pd.DataFrame]":
    """One fit's rows of the table, by the title of their panel."""
    if not table.needs.is_met(fit.model):
        raise Unavailable(f"{fit.result.path} does not have {table.needs.description}.")
    frame, _, warnings = table.posterior(fit.result, replace(fit.request, dates=dates), fit.levels)
    fit.warnings.extend(warnings)
    if (least := frame["p_defined"].min()) < 0.99:
        fit.warnings.append(
            f"In {table.name}, up to {1 - least:.0%} of the draws have no value and are left out. "
            "A long-run effect has none if the response's own lags are unstable."
        )
    column = next(name for name in _NAMES if name in frame)
    groups = frame.groupby(["equation", column], sort=False)
    return {title(fits, str(equation), str(name)): rows for (equation, name), rows in groups}


def _units(table: ContrastTable, fits: Sequence[DrawnFit]) -> str:
    return f"{table.title}. {coefficient_units(fits[0].model, original=True)}"
