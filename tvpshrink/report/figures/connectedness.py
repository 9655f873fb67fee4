"""Connectedness over time, and as a network."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch

from tvpshrink.analysis.dated.table import draws_and_rows
from tvpshrink.analysis.var import connectedness
from tvpshrink.arrays import Floats
from tvpshrink.models import decomposition
from tvpshrink.report.figures.chart import Chart, Panel
from tvpshrink.report.figures.dated import with_paths
from tvpshrink.report.figures.fits import DrawnFit
from tvpshrink.report.figures.layers import Layers, item_layers, layered_chart
from tvpshrink.report.figures.marks import COLOURS, plain
from tvpshrink.report.figures.options import PlotOptions
from tvpshrink.report.figures.responses import where_defined
from tvpshrink.report.figures.system import having
from tvpshrink.wording import span

_TITLES = {
    "total": "Total connectedness",
    "to": "{0} to others",
    "from": "{0} from others",
    "net": "{0}, net",
    "pairwise": "{0} from {1}",
    "net_pairwise": "{0} from {1}, net",
}
# More arrows than this cannot be told apart.
_MOST_ARROWS = 30
_CLEAR = 0.95
_GIVER, _RECEIVER = COLOURS[:2]


@where_defined()
def over_time(fits: Sequence[DrawnFit], options: PlotOptions) -> Chart:
    """The chosen measures, or else the total and each series' net."""
    fits = with_paths(having(fits, "connectedness"))
    panels: Layers = {}
    for fit in fits:
        request = replace(fit.request, measures=options.measures or ("total", "net"))
        quantity = connectedness.by_date(fit.model, request)
        layers = item_layers(fit, quantity, options, fit.response_timeline)
        for (measure, *names), layer in zip(quantity.items.tolist(), layers.values(), strict=True):
            panels.setdefault(_TITLES[measure].format(*names), []).append(layer)
    caption = (
        "The part of the series' forecast errors that is due to each other's shocks. Net is what "
        "a series gives to the others, less what it takes from them."
    )
    units = connectedness.note(fits[0].model, fits[0].request)
    return replace(layered_chart(caption, panels, options), y_label="Percent", units=units)


@where_defined()
def network(fits: Sequence[DrawnFit], options: PlotOptions) -> Chart:
    """Net pairwise spillovers with their table: at each chosen date, or else on average."""
    panels, tables, fits = [], [], having(fits, "connectedness")
    for fit in fits:
        for dates in _periods(fit, options):
            request = replace(fit.request, dates=dates, measures=())
            paths, rows, warnings = draws_and_rows(fit.result, request)
            fit.warnings.extend(warnings)
            shares = connectedness.averaged(fit.model, request, paths, rows)
            table = connectedness.average_tables(fit.model, request, shares, rows)[0]
            prefix = "" if fit.pen.alone else f"{fit.pen.name}: "
            tables.append(replace(table, title=prefix + table.title))
            when = span([fit.model.dates()[row] for row in rows])
            panels.append(Panel(prefix + when, partial(_network, fit.model.responses, shares)))
    caption = (
        "An arrow runs from the series that gives more to the one that takes more, and its width "
        "is the posterior mean of the difference, relative to the largest in its panel. At most "
        f"{_MOST_ARROWS} are drawn. Each series bears its net connectedness. Over several dates "
        "these are averages."
    )
    height = min(3.0 + 0.12 * len(fits[0].model.responses), 5.5 if len(panels) == 1 else 3.4)
    units = connectedness.note(fits[0].model, fits[0].request)
    return Chart(caption, panels, 2, height, units=units, tables=tables)


def _periods(fit: DrawnFit, options: PlotOptions) -> list[list[str]]:
    """The dates of each panel, as a request takes them."""
    timeline = fit.model.timeline
    if options.at:
        return [[timeline.labels[row]] for row in options.rows_at(timeline)]
    window = timeline[options.window(timeline)].labels
    return [[f"{window[0]}..{window[-1]}"] if options.start or options.end else []]


def _network(names: Sequence[str], shares: Floats, axes: Axes) -> None:
    measures = decomposition.connectedness(shares)
    net, flows = measures["net"].mean(axis=0), measures["net_pairwise"].mean(axis=0)
    is_clear = (measures["net_pairwise"] > 0).mean(axis=0) >= _CLEAR
    angles = np.pi / 2 - 2 * np.pi * np.arange(len(names)) / len(names)
    places = np.column_stack([np.cos(angles), np.sin(angles)])
    # The smallest come first, so that the largest lie on top.
    ranked = np.argsort(np.nan_to_num(flows), axis=None)[-_MOST_ARROWS:]
    for receiver, giver in zip(*np.unravel_index(ranked, flows.shape), strict=True):
        if (flow := flows[receiver, giver]) > 0:
            width = 0.4 + 3.2 * flow / np.nanmax(flows)
            colour = "0.2" if is_clear[receiver, giver] else "0.75"
            arrow = FancyArrowPatch(places[giver], places[receiver], shrinkA=11, shrinkB=11)
            arrow.set_arrowstyle(
                "simple", tail_width=width, head_width=3 + 2 * width, head_length=8
            )
            arrow.set(facecolor=colour, linewidth=0, connectionstyle="arc3, rad=0.06")
            axes.add_patch(arrow)
    areas = 30 + 220 * np.abs(net) / np.abs(net).max()
    for own, colour, label in ((net > 0, _GIVER, "net giver"), (net <= 0, _RECEIVER, "net taker")):
        x, y = places[own].T
        axes.scatter(x, y, areas[own], colour, linewidths=0, zorder=3, clip_on=False)
        axes.plot([], [], "o", color=colour, label=label)
    axes.plot([], [], color="0.2", linewidth=2, label=f"direction {_CLEAR:.0%} certain")
    axes.plot([], [], color="0.75", linewidth=2, label="less certain")
    for name, value, place in zip(names, net, places, strict=True):
        _label(
            axes, f"{plain(name, 18, 1)}\n{value:+.1f}".replace("\n-", "\n\N{MINUS SIGN}"), place
        )
    axes.set(xlim=(-1.6, 1.6), ylim=(places[:, 1].min() - 0.4, 1.4), aspect="equal")
    axes.set_axis_off()


def _label(axes: Axes, text: str, place: Floats) -> None:
    """Text beside a point of the unit circle, on its outside."""
    x, y = place
    across = "left" if x > 0.1 else "right" if x < -0.1 else "center"
    up = "bottom" if y > 0.7 else "top" if y < -0.7 else "center"
    axes.annotate(
        text, (x, y), (10 * x, 10 * y), textcoords="offset points", ha=across, va=up, size=8
    )
