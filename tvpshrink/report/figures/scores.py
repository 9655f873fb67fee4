"""Figures of out-of-sample scores and of the forecasts behind them."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from scipy.special import bdtr

from tvpshrink.analysis import score_tables
from tvpshrink.analysis.score_tables import Entry
from tvpshrink.data import Timeline
from tvpshrink.report.figures.chart import Chart, Panel
from tvpshrink.report.figures.choice import Choice, chosen
from tvpshrink.report.figures.marks import (
    COLOURS,
    LEVELS,
    Pen,
    band,
    date_axis,
    dots,
    pens,
    positions,
)
from tvpshrink.stats.order import Array

_APPROXIMATIONS = {"kalman": "Kalman mixture", "naive": "naive mixture", "kernel": "kernel density"}


def scores(entries: Sequence[Entry], choice: Choice) -> Chart:
    """The score of each date."""
    panel = Panel("", partial(_lines, entries[0], _by_model(entries, "lpds")))
    caption = "The log predictive density score of each date. Higher is better."
    return Chart(caption, [panel], y_label="Score")


def cumulative(entries: Sequence[Entry], choice: Choice) -> Chart:
    """The running sum of the scores, and how far each model is from the best."""
    sums = _by_model(entries, "cumulative")
    panels = [Panel("Cumulative score", partial(_lines, entries[0], sums))]
    best = max(sums, key=lambda name: sums[name][-1])
    gaps = {name: each - sums[best] for name, each in sums.items()}
    if len(entries) > 1:
        panels.append(Panel(f"Relative to {best}", partial(_lines, entries[0], gaps)))
    return Chart("Running sums of the scores. Higher is better.", panels, 2, 2.6)


def approximations(entries: Sequence[Entry], choice: Choice) -> Chart:
    """Each date's score by the three approximations."""

    def draw(entry: Entry, axes: Axes) -> None:
        names = [_APPROXIMATIONS[name] for name in entry.result.approximations]
        _lines(entry, dict(zip(names, entry.total("approximation_lpds").T, strict=True)), axes)

    caption = "Each score in three ways, from the same draws."
    panels = [Panel(entry.name, partial(draw, entry)) for entry in entries]
    return Chart(caption, panels, 1, 2.6 if len(entries) == 1 else 1.65, y_label="Score")


def components(entries: Sequence[Entry], choice: Choice) -> Chart:
    """Some components of the Kalman and the naive mixture at a date, with the observation."""
    timeline, first = _timeline(entries[0]), entries[0]
    compared = [first.result.approximations.index(name) for name in ("kalman", "naive")]

    def draw(entry: Entry, column: int, time: int, shown: int, axes: Axes) -> None:
        means, sds = (entry.read(f"component_{name}")[time, column] for name in ("mean", "sd"))
        observed = entry.observed[time, column]
        ends = np.quantile([means - 3.3 * sds, means + 3.3 * sds], 0.5, axis=-1)[:, compared]
        ends = np.append(ends, [observed, *np.quantile(means[compared], [0, 1])])
        x = np.linspace(ends.min() - 0.06 * np.ptp(ends), ends.max() + 0.06 * np.ptp(ends), 400)
        mean, sd = means[compared[shown]], sds[compared[shown]]
        heights = np.exp(-(((x[:, None] - mean) / sd) ** 2) / 2) / (sd * np.sqrt(2 * np.pi))
        axes.plot(x, heights, color=COLOURS[shown], linewidth=0.5, alpha=0.55)
        axes.axvline(observed, color="k", linewidth=0.9, label="observed")
        axes.margins(y=0.02)

    panels = []
    for column, response in _equations(first, choice).items():
        by_approximation = first.read("approximation_lpds")[:, column, compared]
        apart = np.nan_to_num(np.abs(np.diff(by_approximation)[:, 0]), nan=-1)
        for time in choice.rows_at(timeline) or [int(apart.argmax())]:
            panels += [
                Panel(
                    _title(entry, response),
                    partial(draw, entry, column, time, shown),
                    f"{_APPROXIMATIONS[name]}, {timeline.labels[time]}",
                )
                for entry in entries
                for shown, name in enumerate(("kalman", "naive"))
                if not np.isnan(entry.observed[time, column])
            ]
    caption = (
        "Components of two approximations to a predictive density. Narrow ones can miss an "
        "observation in the tail, and then give too low a score."
    )
    return Chart(caption, panels, 2, 1.65, y_label="Density", share_y=True)


def predictions(entries: Sequence[Entry], choice: Choice) -> Chart:
    """Each predictive distribution beside what was then observed."""

    def draw(entry: Entry, column: int, axes: Axes) -> None:
        x, stored = positions(_timeline(entry)), entry.read("quantiles")[:, column]
        quantiles = {name: stored[:, entry.result.levels.index(p)] for name, p in LEVELS.items()}
        band(axes, x, quantiles, Pen())
        dots(axes, x, entry.observed[:, column])
        date_axis(axes, _timeline(entry))

    caption = "Predictive distributions out of sample, and what was then observed."
    return Chart(caption, _by_equation(entries, choice, draw))


def pit(entries: Sequence[Entry], choice: Choice) -> Chart:
    """Histograms of the probability integral transforms."""

    def draw(entry: Entry, column: int, axes: Axes) -> None:
        values = entry.read("pit")[~np.isnan(entry.observed[:, column]), column]
        count, bins = max(len(values), 1), 10 if len(values) >= 80 else 5
        chances = bdtr(np.arange(count + 1), count, 1 / bins)
        low, high = np.searchsorted(chances, [0.025, 0.975]) * bins / count
        axes.axhspan(low, high, color="0.9", linewidth=0, label="95% range if calibrated")
        weights = np.full(len(values), bins / count)
        axes.hist(
            values,
            [*np.linspace(0, 1, bins + 1)],
            weights=weights,
            color=COLOURS[0],
            alpha=0.75,
            rwidth=0.9,
        )
        axes.axhline(1, color="k", linewidth=0.7)
        axes.set(xlim=(0, 1), ylim=(0, max(axes.get_ylim()[1], 1.1 * high)))

    caption = (
        "Where the observations fell in their predictive distributions. Flat is calibrated, and "
        "a U is overconfident. The range holds for independent forecasts, one period ahead."
    )
    panels = _by_equation(entries, choice, draw)
    return Chart(caption, panels, 2 if len(panels) == 4 else 3, x_label="PIT", y_label="Density")


def _timeline(entry: Entry) -> Timeline:
    return entry.result.timeline[entry.times]


def _by_model(entries: Sequence[Entry], column: str) -> dict[str, Array]:
    models = score_tables.scores(entries).frame.groupby("model", sort=False)[column]
    return {str(name): values.to_numpy() for name, values in models}


def _lines(entry: Entry, lines: dict[str, Array], axes: Axes) -> None:
    timeline = _timeline(entry)
    for pen, values in zip(pens(list(lines)), lines.values(), strict=True):
        axes.plot(positions(timeline), values, marker="o" * (len(values) == 1), **pen.line())
    axes.grid(axis="y")
    date_axis(axes, timeline)


def _equations(entry: Entry, choice: Choice) -> dict[int, str]:
    names = entry.result.responses
    return {names.index(name): name for name in chosen("--equation", choice.equations, names)}


def _title(entry: Entry, response: str) -> str:
    return f"{response}, {entry.name}" if len(entry.result.responses) > 1 else entry.name


def _by_equation(
    entries: Sequence[Entry], choice: Choice, draw: Callable[[Entry, int, Axes], None]
) -> list[Panel]:
    return [
        Panel(_title(entry, response), partial(draw, entry, column))
        for column, response in _equations(entries[0], choice).items()
        for entry in entries
    ]
