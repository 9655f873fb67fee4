"""Figures of a Monte Carlo study, from the tables of its summary."""

from collections.abc import Callable, Sequence
from functools import partial

import pandas as pd
from matplotlib.axes import Axes

from tvpshrink.analysis.tables import Summary
from tvpshrink.report.figures.chart import Chart, Panel
from tvpshrink.report.figures.marks import beside, name_axis, pens
from tvpshrink.report.figures.options import PlotOptions, chosen
from tvpshrink.report.figures.verdicts import MOST_BARS, bars, bars_height
from tvpshrink.runs.tasks.replication import STUDIED

_MARKERS = "os^Dv<>"
_LABELS = {parameter.name: parameter.label for parameter in STUDIED}


def accuracy(summary: Summary, options: PlotOptions) -> Chart:
    """avMSE by coefficient and variant."""
    frame, variants, names = _chosen_rows(summary["accuracy"], options)

    def draw(parameter: str, shown: Sequence[str], axes: Axes) -> None:
        rows = frame[(frame["parameter"] == parameter) & frame["coefficient"].isin(shown)]
        for pen in pens(variants):
            own = rows[(rows["variant"] == pen.name) & (rows["av_mse"] > 0)]
            y = [shown.index(name) + beside(pen, len(variants)) for name in own["coefficient"]]
            style = pen.line(linestyle="", marker=_MARKERS[pen.number % len(_MARKERS)])
            axes.errorbar(own["av_mse"], y, xerr=own["av_mse_se"], markersize=3.5, **style)
        if (rows["av_mse"] > 0).any():
            axes.set_xscale("log")
        name_axis(axes, "y", shown)
        axes.set_xlabel(f"avMSE of {_LABELS[parameter]}")
        axes.margins(x=0.08)
        axes.grid(axis="x")

    panels = _panels(names, dict.fromkeys(_LABELS, ""), draw)
    caption = "The mean squared error over the data sets, with one standard error on each side."
    return Chart(caption, panels, 2, bars_height(len(names)) + 0.7, share_y=True)


def verdicts(summary: Summary, options: PlotOptions) -> Chart:
    """How often each verdict was given, beside the true one."""
    frame, variants, names = _chosen_rows(summary["verdicts"], options)

    def draw(variant: str, shown: Sequence[str], axes: Axes) -> None:
        truths = frame.groupby("coefficient")["truth"].first()
        rows = frame[frame["variant"] == variant].set_index("coefficient").reindex(list(shown))
        shares = rows.filter(like="called_").fillna(0).to_numpy()
        bars([f"{name} ({truths[name]})" for name in shown], shares, axes)

    titles = {name: name if len(variants) > 1 else "" for name in variants}
    panels = _panels(names, titles, draw)
    caption = "How often each verdict was given. The true one is in brackets."
    height = bars_height(len(names)) + 0.2
    return Chart(
        caption, panels, min(len(variants), 3), height, "Share of the data sets", share_y=True
    )


def _chosen_rows(
    frame: pd.DataFrame, options: PlotOptions
) -> tuple[pd.DataFrame, list[str], list[str]]:
    """The rows that were asked for, and the names of their variants and coefficients."""
    variants = chosen("--variant", options.variants, frame["variant"].unique().tolist())
    frame = frame[frame["variant"].isin(variants)]
    names = chosen("--coefficient", options.coefficients, frame["coefficient"].unique().tolist())
    return frame, variants, names


def _panels(
    names: Sequence[str], titles: dict[str, str], draw: Callable[[str, Sequence[str], Axes], None]
) -> list[Panel]:
    return [
        Panel(title, partial(draw, key, names[start : start + MOST_BARS]))
        for start in range(0, len(names), MOST_BARS)
        for key, title in titles.items()
    ]
