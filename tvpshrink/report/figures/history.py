"""The historical decomposition: stacked over time, or a shock at a time with bands."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial

import numpy as np
from matplotlib.axes import Axes

from tvpshrink.analysis.units import ORIGINAL_RESPONSE
from tvpshrink.analysis.var import history
from tvpshrink.arrays import Floats
from tvpshrink.data import Timeline
from tvpshrink.report.figures.chart import Chart, Panel
from tvpshrink.report.figures.dated import with_paths
from tvpshrink.report.figures.fits import DrawnFit
from tvpshrink.report.figures.layers import Layers, item_layers, layered_chart
from tvpshrink.report.figures.marks import COLOURS, date_axis, pens, positions, zero_line
from tvpshrink.report.figures.options import PlotOptions
from tvpshrink.report.figures.responses import where_defined
from tvpshrink.report.figures.system import having


@where_defined()
def historical_decomposition(fits: Sequence[DrawnFit], options: PlotOptions) -> Chart:
    """Stacked for one fit; with bands for chosen shocks, or for several fits."""
    fits = with_paths(having(fits, "historical_decomposition"))
    if len(fits) == 1 and not options.shocks:
        return replace(_stacked(fits[0], options), units=ORIGINAL_RESPONSE)
    panels: Layers = {}
    notes = {}
    for fit in fits:
        quantity = history.History.of(fit.model, fit.request)
        layers = item_layers(fit, quantity, options, fit.response_timeline, whole_paths=True)
        for (shock, response), layer in zip(quantity.items.tolist(), layers.values(), strict=True):
            panels.setdefault(name := f"{response} from {shock}", []).append(layer)
            notes[name] = "without any shock" if shock == history.BASELINE else ""
    return replace(layered_chart(history.NOTE, panels, options, notes), units=ORIGINAL_RESPONSE)


def _stacked(fit: DrawnFit, options: PlotOptions) -> Chart:
    model, timeline = fit.model, fit.response_timeline
    quantity, rows = history.History.of(model, fit.request), options.window(timeline)

    @cache
    def medians() -> Floats:
        """(date, part, response)."""
        found = fit.bands(quantity, rows, whole_paths=True)["q50"]
        return found.reshape(len(found), len(quantity.parts), -1)

    def draw(place: int, series: int, axes: Axes) -> None:
        *shocks, baseline = medians()[..., place].T
        names = model.responses
        if len(names) > len(COLOURS):
            shocks, names = [shocks[series], sum(shocks) - shocks[series]], ("own", "all other")
        _stack(axes, timeline[rows], [f"{name} shocks" for name in names], shocks)
        explained = history.observed(model)[rows, series] - baseline
        x = positions(timeline[rows])
        axes.plot(
            x, explained, "k", linewidth=min(0.8, 300 / len(x)), label="observed less baseline"
        )

    panels = [
        Panel(model.responses[series], partial(draw, place, series))
        for place, series in enumerate(quantity.series)
    ]
    caption = (
        f"{history.NOTE} These are posterior medians, which add up only roughly. --shock draws "
        "one part with its bands."
    )
    return Chart(caption, panels, 1)


def _stack(axes: Axes, timeline: Timeline, names: Sequence[str], parts: Sequence[Floats]) -> None:
    """Each part on top of those before it that have its sign."""
    x = positions(timeline)
    above, below = np.zeros((2, len(x)))
    for pen, part in zip(pens(names), parts, strict=True):
        base = np.where(part < 0, below, above)
        label = pen.line()["label"]
        axes.fill_between(x, base, base + part, step="mid", color=pen.colour, lw=0, label=label)
        above, below = above + part.clip(min=0), below + part.clip(max=0)
    zero_line(axes)
    date_axis(axes, timeline)
