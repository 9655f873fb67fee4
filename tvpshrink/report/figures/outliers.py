"""The figure of a fit's outliers by date."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from tvpshrink.analysis.outliers import LIKELY, OUTLIER_FROM, has_heavy_tails, outlier_series
from tvpshrink.report.figures.chart import Chart, Panel, Unavailable
from tvpshrink.report.figures.dated import with_paths
from tvpshrink.report.figures.fits import DrawnFit
from tvpshrink.report.figures.marks import date_axis, positions
from tvpshrink.report.figures.options import PlotOptions


def outliers(fits: Sequence[DrawnFit], options: PlotOptions) -> Chart:
    """A stem for each date, as high as its probability of an outlier."""
    heavy = [fit for fit in fits if has_heavy_tails(fit.model)]
    if not heavy:
        raise Unavailable(
            f"{fits[0].result.path} has normal errors, and so no outliers. Fit with model.tails: "
            "outliers, or preset: robust."
        )
    heavy = with_paths(heavy)
    names = dict.fromkeys(name for fit in heavy for name in fit.equations)
    panels = [Panel(name, partial(_stems, heavy, name, options)) for name in names]
    caption = (
        f"The probability that an error has over {OUTLIER_FROM:g} times its usual standard "
        "deviation. Such a period has little weight in the paths and verdicts."
    )
    return Chart(caption, panels, y_label="Probability of an outlier")


def _stems(fits: Sequence[DrawnFit], name: str, options: PlotOptions, axes: Axes) -> None:
    for fit in (each for each in fits if name in each.equations):
        window = options.window(fit.response_timeline)
        timeline = fit.response_timeline[window]
        x, heights = positions(timeline), outlier_series(fit.result, fit.equations[name])[0][window]
        axes.vlines(x, 0, np.nan_to_num(heights), fit.pen.colour, linewidth=0.8)
        likely = heights > LIKELY
        axes.plot(
            x[likely], heights[likely], **fit.pen.line(linestyle="", marker="o", markersize=3)
        )
        date_axis(axes, timeline)
    axes.set_ylim(0, 1.04)
