"""Bands along dates, a layer for each fit, laid over each other or side by side."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np
from matplotlib.axes import Axes

from tvpshrink.analysis.dated.bands import Followed
from tvpshrink.arrays import Floats
from tvpshrink.data import Timeline
from tvpshrink.report.figures.breaks import Dates, break_mark
from tvpshrink.report.figures.chart import Chart, Panel
from tvpshrink.report.figures.fits import DrawnFit
from tvpshrink.report.figures.marks import Pen, band, date_axis, dots, positions, zero_line
from tvpshrink.report.figures.options import PlotOptions


@dataclass(frozen=True, eq=False)
class Layer:
    """What one fit adds to a panel: its band, any breaks, and the true or observed values."""

    fit: DrawnFit
    timeline: Timeline
    quantiles: Callable[[], Mapping[str, Floats]]
    true: Floats | None = None
    observed: Floats | None = None
    note: str = ""
    least_reach: float = 0.0
    breaks: Sequence[Dates] = ()


Layers = dict[str, list[Layer]]


def item_layers(
    fit: DrawnFit,
    quantity: Followed,
    options: PlotOptions,
    timeline: Timeline | None = None,
    *,
    whole_paths: bool = False,
) -> dict[str, Layer]:
    """A layer for each item. All are worked out in one pass, when the first of them is drawn."""
    timeline = timeline or fit.model.timeline
    rows = options.window(timeline)
    everything = cache(partial(fit.bands, quantity, rows, whole_paths=whole_paths))

    def quantiles(item: int) -> dict[str, Floats]:
        return {level: values[:, item] for level, values in everything().items()}

    return {
        ":".join(filter(None, names)): Layer(fit, timeline[rows], partial(quantiles, item))
        for item, names in enumerate(quantity.items.tolist())
    }


def with_truth(layer: Layer, true: Floats) -> Layer:
    """The layer with true values, which are given for the dates of its fit's truth."""
    assert layer.fit.truth
    by_date = dict(zip(layer.fit.truth.dates, true, strict=True))
    return replace(layer, true=np.array([by_date.get(d, np.nan) for d in layer.timeline.labels]))


def layered_chart(
    caption: str,
    layers: Layers,
    options: PlotOptions,
    notes: Mapping[str, str] | None = None,
    *,
    zero: bool = True,
) -> Chart:
    """A panel for each name, with the fits laid over each other or side by side."""

    def draw(stack: Sequence[Layer], pen: Pen | None, axes: Axes) -> None:
        for layer in stack:
            x = positions(layer.timeline)
            band(axes, x, layer.quantiles(), pen or layer.fit.pen)
            for dates in layer.breaks:
                break_mark(axes, layer.timeline, dates, pen or layer.fit.pen)
            if layer.true is not None:
                axes.plot(x, layer.true, "k", linewidth=0.9, label="true")
            if layer.observed is not None:
                dots(axes, x, layer.observed)
            date_axis(axes, layer.timeline)
            if layer.least_reach:
                axes.update_datalim([(x[0], -layer.least_reach), (x[0], layer.least_reach)])
        if not stack:
            axes.set_axis_off()
        elif zero:
            zero_line(axes)

    fits = sorted(
        {each.fit for stack in layers.values() for each in stack}, key=lambda f: f.pen.number
    )
    if not options.side_by_side or len(fits) < 2:
        panels = [
            Panel(name, partial(draw, stack, None), (notes or {}).get(name, ""))
            for name, stack in layers.items()
        ]
        if len(fits) > 1:
            caption += " Medians, with the first band shaded and the others between thin lines."
        return Chart(caption, panels)
    panels = []
    for name, stack in layers.items():
        for fit in fits:
            own = [layer for layer in stack if layer.fit is fit]
            note = ": ".join([fit.pen.name, *(each.note for each in own if each.note)])
            drawing = partial(draw, own, Pen())
            panels.append(Panel(name, drawing, note) if own else Panel("", drawing))
    return Chart(caption, panels, len(fits), 1.65, share_y=True)
