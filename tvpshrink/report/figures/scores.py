"""Figures of out-of-sample scores and of the forecasts behind them."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
import scipy  # its submodules load on first use
from matplotlib.axes import Axes

from tvpshrink.analysis.scores import tables
from tvpshrink.analysis.scores.relative import losses
from tvpshrink.analysis.scores.variants import ScoredVariant, rival_of
from tvpshrink.analysis.units import ORIGINAL_RESPONSE
from tvpshrink.arrays import Floats
from tvpshrink.data import Timeline
from tvpshrink.errors import InputError
from tvpshrink.report.figures.chart import Chart, Panel, Unavailable
from tvpshrink.report.figures.marks import (
    COLOURS,
    Pen,
    band,
    date_axis,
    dots,
    pens,
    positions,
)
from tvpshrink.report.figures.options import PlotOptions, chosen

_APPROXIMATIONS = {"kalman": "Kalman mixture", "naive": "naive mixture", "kernel": "kernel density"}


def scores(variants: Sequence[ScoredVariant], options: PlotOptions) -> Chart:
    """The score of each date."""
    panel = Panel("", partial(_lines, variants[0], _by_model(variants, "lpds")))
    caption = "The log predictive density score of each date. Higher is better."
    return Chart(caption, [panel], y_label="Score")


def cumulative(variants: Sequence[ScoredVariant], options: PlotOptions) -> Chart:
    """The running sum of the scores, and how far each model is from the best."""
    sums = _by_model(variants, "cumulative")
    panels = [Panel("Cumulative score", partial(_lines, variants[0], sums))]
    best = max(sums, key=lambda name: sums[name][-1])
    gaps = {name: each - sums[best] for name, each in sums.items()}
    if len(variants) > 1:
        panels.append(Panel(f"Relative to {best}", partial(_lines, variants[0], gaps)))
    return Chart("Running sums of the scores. Higher is better.", panels, 2, 2.6)


def relative(variants: Sequence[ScoredVariant], options: PlotOptions) -> Chart:
    """When each model gained on the rival: running sums of the differences in two losses."""
    rival = rival_of(variants)
    if rival is None or len(variants) == 1:
        raise Unavailable("It needs a model and its rival. Set lpds.benchmarks, or give --rival.")
    responses, panels = rival.result.responses, []
    by_model = {variant.name: losses(variant, responses) for variant in variants}
    for column, response in _equations(rival, options).items():
        for loss, title in (("rmse", "Squared error"), ("crps", "CRPS")):
            gains = {
                name: np.nancumsum((by_model[rival.name][loss] - each[loss])[:, column])
                for name, each in by_model.items()
            }
            subject = f"{response}: " if len(responses) > 1 else ""
            note = f"saved against {rival.name}"
            panels.append(Panel(subject + title, partial(_lines, rival, gains), note))
    caption = (
        f"Running sums of the loss of {rival.name} less each model's. A line rises while its model "
        "forecasts better."
    )
    return Chart(caption, panels, 2, 2.6, units=ORIGINAL_RESPONSE)


def approximations(variants: Sequence[ScoredVariant], options: PlotOptions) -> Chart:
    """Each date's score by the three approximations."""

    def draw(variant: ScoredVariant, axes: Axes) -> None:
        names = [_APPROXIMATIONS[name] for name in variant.result.approximations]
        _lines(variant, dict(zip(names, variant.total("approximation_lpds").T, strict=True)), axes)

    caption = "Each score in three ways, from the same draws."
    panels = [Panel(variant.name, partial(draw, variant)) for variant in _sampled(variants)]
    return Chart(caption, panels, 1, 2.6 if len(variants) == 1 else 1.65, y_label="Score")


def components(variants: Sequence[ScoredVariant], options: PlotOptions) -> Chart:
    """Some components of the Kalman and the naive mixture at a date, with the observation."""
    variants = _sampled(variants)
    timeline, first = _timeline(variants[0]), variants[0]
    compared = [first.result.approximations.index(name) for name in ("kalman", "naive")]

    def draw(variant: ScoredVariant, column: int, time: int, shown: int, axes: Axes) -> None:
        means, sds = (variant.read(f"component_{name}")[time, column] for name in ("mean", "sd"))
        observed = variant.observed[time, column]
        ends = np.quantile([means - 3.3 * sds, means + 3.3 * sds], 0.5, axis=-1)[:, compared]
        ends = np.append(ends, [observed, *np.quantile(means[compared], [0, 1])])
        x = np.linspace(ends.min() - 0.06 * np.ptp(ends), ends.max() + 0.06 * np.ptp(ends), 400)
        mean, sd = means[compared[shown]], sds[compared[shown]]
        heights = np.exp(-(((x[:, None] - mean) / sd) ** 2) / 2) / (sd * np.sqrt(2 * np.pi))
        axes.plot(x, heights, color=COLOURS[shown], linewidth=0.5, alpha=0.55)
        axes.axvline(observed, color="k", linewidth=0.9, label="observed")
        axes.margins(y=0.02)

    panels = []
    for column, response in _equations(first, options).items():
        by_approximation = first.read("approximation_lpds")[:, column, compared]
        apart = np.nan_to_num(np.abs(np.diff(by_approximation)[:, 0]), nan=-1)
        for time in options.rows_at(timeline) or [int(apart.argmax())]:
            panels += [
                Panel(
                    _title(variant, response),
                    partial(draw, variant, column, time, shown),
                    f"{_APPROXIMATIONS[name]}, {timeline.labels[time]}",
                )
                for variant in variants
                for shown, name in enumerate(("kalman", "naive"))
                if not np.isnan(variant.observed[time, column])
            ]
    caption = (
        "Components of two approximations to a predictive density. Narrow ones can miss an "
        "observation in the tail, and then give too low a score."
    )
    return Chart(caption, panels, 2, 1.65, y_label="Density", share_y=True)


def predictions(variants: Sequence[ScoredVariant], options: PlotOptions) -> Chart:
    """Each predictive distribution beside what was then observed."""
    levels, kept = options.levels, variants[0].result.levels
    if not set(levels.values()) <= set(kept):
        known = ", ".join(f"{1 - 2 * level:g}" for level in kept if level < 0.5)
        raise InputError(f"--band: Scores keep only the bands {known}. Choose among those.")

    def draw(variant: ScoredVariant, column: int, axes: Axes) -> None:
        x, stored = positions(_timeline(variant)), variant.read("quantiles")[:, column]
        quantiles = {name: stored[:, variant.result.levels.index(p)] for name, p in levels.items()}
        band(axes, x, quantiles, Pen())
        dots(axes, x, variant.observed[:, column])
        date_axis(axes, _timeline(variant))

    caption = "Predictive distributions out of sample, and what was then observed."
    return Chart(caption, _by_equation(variants, options, draw), units=ORIGINAL_RESPONSE)


def pit(variants: Sequence[ScoredVariant], options: PlotOptions) -> Chart:
    """Histograms of the probability integral transforms."""

    def draw(variant: ScoredVariant, column: int, axes: Axes) -> None:
        values = variant.read("pit")[~np.isnan(variant.observed[:, column]), column]
        count, bins = max(len(values), 1), 10 if len(values) >= 80 else 5
        chances = scipy.special.bdtr(np.arange(count + 1), count, 1 / bins)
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
    panels = _by_equation(variants, options, draw)
    return Chart(caption, panels, 2 if len(panels) == 4 else 3, x_label="PIT", y_label="Density")


def _sampled(variants: Sequence[ScoredVariant]) -> list[ScoredVariant]:
    if not (sampled := [variant for variant in variants if variant.is_sampled]):
        raise Unavailable("The scores of least squares are exact, and need no approximation.")
    return sampled


def _timeline(variant: ScoredVariant) -> Timeline:
    return variant.result.timeline[variant.times]


def _by_model(variants: Sequence[ScoredVariant], column: str) -> dict[str, Floats]:
    models = tables.scores(variants).frame.groupby("model", sort=False)[column]
    return {str(name): values.to_numpy() for name, values in models}


def _lines(variant: ScoredVariant, lines: dict[str, Floats], axes: Axes) -> None:
    timeline = _timeline(variant)
    for pen, values in zip(pens(list(lines)), lines.values(), strict=True):
        axes.plot(positions(timeline), values, marker="o" if len(values) == 1 else "", **pen.line())
    axes.grid(axis="y")
    date_axis(axes, timeline)


def _equations(variant: ScoredVariant, options: PlotOptions) -> dict[int, str]:
    names = variant.result.responses
    return {names.index(name): name for name in chosen("--equation", options.equations, names)}


def _title(variant: ScoredVariant, response: str) -> str:
    return f"{response}, {variant.name}" if len(variant.result.responses) > 1 else variant.name


def _by_equation(
    variants: Sequence[ScoredVariant],
    options: PlotOptions,
    draw: Callable[[ScoredVariant, int, Axes], None],
) -> list[Panel]:
    return [
        Panel(_title(variant, response), partial(draw, variant, column))
        for column, response in _equations(variants[0], options).items()
        for variant in variants
    ]
