"""Posterior densities of the coefficients, the hyperparameters and the errors' parameters."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from tvpshrink.analysis.draws import scalar_draws
from tvpshrink.analysis.units import units_note
from tvpshrink.report.figures.chart import Chart, Panel, Unavailable
from tvpshrink.report.figures.choice import Choice
from tvpshrink.report.figures.fits import DrawnFit, Key, coefficients, title
from tvpshrink.report.figures.marks import SYMBOLS, Pen, beside, name_axis
from tvpshrink.stats import quantiles
from tvpshrink.stats.curves import density
from tvpshrink.stats.order import Array

_TAIL = 0.004
# The height of a panel is set by what lies this far from a spike, as a share of its width.
_SHOULDER = 0.04
_BOX = {"whislo": 0.05, "q1": 0.25, "med": 0.5, "q3": 0.75, "whishi": 0.95}


def densities(fits: Sequence[DrawnFit], choice: Choice) -> Chart:
    """beta and signed sqrt theta, a coefficient a row."""

    def draw(parameter: str, key: Key, having: Sequence[DrawnFit], axes: Axes) -> None:
        samples = {fit.pen: fit.draws(parameter, *key).ravel() for fit in having}
        if parameter == "sqrt_theta":
            # Its sign is random, so every draw counts on both sides.
            samples = {pen: np.append(each, -each) for pen, each in samples.items()}
        true = []
        for fit in having:
            if fit.truth and (column := fit.true_column(key)) is not None:
                root = np.sqrt(fit.truth.theta[column])
                true = [fit.truth.beta[column]] if parameter == "beta" else [-root, root]
        _curves(axes, samples, true)

    symbols = {"beta": r"$\beta$", "sqrt_theta": r"$\pm\sqrt{\theta}$"}
    wanted = [name for name in symbols if name in choice.parameters] or list(symbols)
    panels = [
        Panel(title(fits, *key), partial(draw, name, key, having), symbol=symbols[name])
        for key, having in coefficients(fits, choice).items()
        for name in wanted
    ]
    caption = (
        "Posterior densities of the starting level β and of √θ, the size of a step. Two humps in "
        "√θ mean drift. A spike at zero is cut off, and the share of the draws in it is given. "
        + units_note(fits[0].model, original=fits[0].request.original)
    )
    return Chart(caption, panels, 2 if len(wanted) == 2 else None, 1.35)


def scalars(caption: str, names: Sequence[str], fits: Sequence[DrawnFit], choice: Choice) -> Chart:
    """Densities of the parameters that an equation has one of, or for several, box plots."""
    names = [name for name in names if name in choice.parameters] or names
    boxes: dict[str, dict[Pen, dict[str, Array]]] = {name: {} for name in names}
    for fit in fits:
        for label, equation in fit.equations.items():
            draws = dict(scalar_draws(fit.result, equation, original=fit.request.original))
            for name in (name for name in names if name in draws and np.ptp(draws[name])):
                boxes[name].setdefault(fit.pen, {})[label] = quantiles(
                    draws[name].ravel(), [*_BOX.values()]
                )
    boxes = {name: found for name, found in boxes.items() if found}
    if not boxes:
        raise Unavailable(f"{fits[0].result.path} learned none of {', '.join(names)}.")
    having = {row for found in boxes.values() for each in found.values() for row in each}
    rows = list(dict.fromkeys(row for fit in fits for row in fit.equations if row in having))

    def draw(name: str, axes: Axes) -> None:
        if len(rows) > 1:
            _boxes(axes, boxes[name], rows, len(fits))
        else:
            learned = (fit for fit in fits if fit.pen in boxes[name])
            samples = {fit.pen: fit.draws(name, rows[0]).ravel() for fit in learned}
            _curves(axes, samples, [], positive=name not in ("sv_mu", "sv_phi"))
        axes.set_xlabel(SYMBOLS[name], size=10.5)

    panels = [Panel("", partial(draw, name)) for name in boxes]
    columns = 3 if len(panels) == 3 else 2
    if len(rows) == 1:
        return Chart(f"Posterior densities of {caption}", panels, columns, 2.0)
    caption = f"By equation, the posterior of {caption} Whiskers reach from 5% to 95%."
    height = 0.9 + len(rows) * (0.09 + 0.06 * len(fits))
    return Chart(caption, panels, columns, height, share_y=True)


def _curves(
    axes: Axes, samples: dict[Pen, Array], true: Sequence[float], *, positive: bool = False
) -> None:
    """Densities on one scale, with any spike cut off so that the rest can be read."""
    ends = [*true, *(end for each in samples.values() for end in _ends(each))]
    low, high = min(ends), max(ends)
    margin = 0.12 * (high - low) or abs(high) or 1.0
    low, high = (max(low - margin, 0) if positive else low - margin), high + margin
    heights, spikes = [], {}
    for pen, draws in samples.items():
        if (value := _fixed_size(draws)) is not None:
            for place in np.unique(draws):
                axes.axvline(place, ymax=0.75, **pen.line())
            spikes[pen] = f"every draw is {value:.3g}"
            continue
        curve = density(draws, low, high)
        axes.plot(curve.x, curve.y, **pen.line())
        axes.fill_between(
            curve.x, curve.y, color=pen.colour, alpha=0.14 if pen.alone else 0.06, lw=0
        )
        if curve.spike:
            spikes[pen] = f"{curve.spike:.0%} near 0"
            shoulder = curve.y[np.abs(curve.x) > _SHOULDER * (high - low)].max()
            heights.append(min(2 * shoulder, curve.y.max()))
        else:
            heights.append(curve.y.max())
    for place in true:
        axes.axvline(place, color="k", linewidth=0.8, label="true")
    # On the side that is farther from the spike.
    x, side = (0.99, "right") if -low <= high * 1.01 else (0.02, "left")
    for line, (pen, text) in enumerate(spikes.items()):
        axes.annotate(
            text,
            (x, 1),
            (0, -2 - 9 * line),
            "axes fraction",
            "offset points",
            ha=side,
            va="top",
            size=8,
            color=pen.colour,
        )
    axes.set(xlim=(low, high), ylim=(0, 1.08 * max(heights, default=0) or 1), yticks=[])
    axes.spines["left"].set_visible(False)


def _ends(draws: Array) -> Array:
    """Nearly all the draws, or all if the rest is too near to zero to be drawn."""
    ends = quantiles(draws, (_TAIL, 1 - _TAIL))
    extremes = np.array([draws.min(), draws.max()])
    ends = ends if np.ptp(ends) > 1e-3 * np.ptp(extremes) else extremes
    return np.where(np.abs(ends) < 1e-100, 0, ends)


def _fixed_size(draws: Array) -> float | None:
    return None if np.ptp(np.abs(draws)) else float(draws.max())


def _boxes(axes: Axes, boxes: dict[Pen, dict[str, Array]], rows: Sequence[str], count: int) -> None:
    for pen, found in boxes.items():
        line = {"color": pen.colour, "linewidth": 0.8}
        axes.bxp(
            [dict(zip(_BOX, each, strict=True)) for each in found.values()],
            [rows.index(row) + beside(pen, count) for row in found],
            widths=0.6 / count,
            orientation="horizontal",
            showfliers=False,
            showcaps=False,
            manage_ticks=False,
            patch_artist=True,
            boxprops={"facecolor": (pen.colour, 0.3), "edgecolor": pen.colour, "linewidth": 0.6},
            whiskerprops=line,
            medianprops=line | {"linewidth": 1.3},
            label=pen.line()["label"],
        )
    name_axis(axes, "y", rows)
    axes.margins(x=0.03)
    axes.grid(axis="x")
