"""Which coefficients are time-varying, constant or zero."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba

from tvpshrink.analysis.fit.estimates import PROBABILITIES
from tvpshrink.arrays import Floats
from tvpshrink.report.figures.chart import Chart, Panel
from tvpshrink.report.figures.fits import DrawnFit, Key, coefficients, title
from tvpshrink.report.figures.marks import COLOURS, name_axis
from tvpshrink.report.figures.options import PlotOptions
from tvpshrink.report.figures.system import cells
from tvpshrink.stats.verdict import VERDICTS

MOST_BARS = 50

_COLOURS = dict(zip(VERDICTS, (COLOURS[1], COLOURS[0], "#d4d7db"), strict=True))


def verdicts(fits: Sequence[DrawnFit], options: PlotOptions) -> Chart:
    """The probability of each verdict as bars, or for a large system the verdicts as a map."""
    having = coefficients(fits, options)
    labels = {fit: fit.pen.name if len(fits) > 1 else "" for fit in fits}
    if len(having) > MOST_BARS and len({equation for equation, _ in having}) > 1:
        panels = [Panel(labels[fit], partial(_map, fit)) for fit in fits]
        caption = "The verdict on each coefficient: an equation a row, and a regressor a column."
        return Chart(caption, panels, 2, 5.6 if len(fits) == 1 else 3.3)

    def draw(fit: DrawnFit, keys: Sequence[Key], axes: Axes) -> None:
        shares = [
            fit.verdicts[key][list(PROBABILITIES)].tolist() if key in fit.verdicts else (0, 0, 0)
            for key in keys
        ]
        bars([title(fits, *key) for key in keys], np.array(shares), axes)

    keys = list(having)
    panels = [
        Panel(labels[fit], partial(draw, fit, keys[start : start + MOST_BARS]))
        for start in range(0, len(keys), MOST_BARS)
        for fit in fits
    ]
    caption = "The posterior probability of each verdict."
    return Chart(caption, panels, len(fits), bars_height(len(keys)), "Probability", share_y=True)


def bars(names: Sequence[str], shares: Floats, axes: Axes) -> None:
    """A bar for each name, divided by its `shares` of the three verdicts."""
    starts = shares.cumsum(axis=1) - shares
    for k, (verdict, colour) in enumerate(_COLOURS.items()):
        axes.barh(range(len(names)), shares[:, k], 0.72, starts[:, k], color=colour, label=verdict)
    name_axis(axes, "y", names)
    axes.set_xlim(0, 1)
    axes.spines["left"].set_visible(False)


def bars_height(count: int) -> float:
    """The inches that a panel needs for so many names."""
    return 0.7 + min(0.22 * count, 1.2 + 0.125 * min(count, MOST_BARS))


def _map(fit: DrawnFit, axes: Axes) -> None:
    rows, columns = (list(dict.fromkeys(key[k] for key in fit.verdicts)) for k in (0, 1))
    colours = np.ones((len(rows), len(columns), 4))
    for (equation, regressor), row in fit.verdicts.items():
        colours[rows.index(equation), columns.index(regressor)] = to_rgba(
            _COLOURS[str(row["verdict"])]
        )
    cells(axes, colours, rows, columns)
    for verdict, colour in _COLOURS.items():
        axes.fill_between([], [], color=colour, label=verdict)
