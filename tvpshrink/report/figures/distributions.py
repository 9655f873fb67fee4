"""Draw samples as density curves or as box plots."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from tvpshrink.arrays import Floats
from tvpshrink.report.figures.marks import Pen, beside, name_axis
from tvpshrink.stats import quantiles
from tvpshrink.stats.curves import density

_TAIL = 0.004
# The height of a panel is set by what lies this far from a spike, as a share of its width.
_SHOULDER = 0.04
BOX_LEVELS = {"whislo": 0.05, "q1": 0.25, "med": 0.5, "q3": 0.75, "whishi": 0.95}


def density_curves(
    axes: Axes, samples: dict[Pen, Floats], true: Sequence[float], *, positive: bool = False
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


def _ends(draws: Floats) -> Floats:
    """Nearly all the draws, or all if the rest is too near to zero to be drawn."""
    ends = quantiles(draws, (_TAIL, 1 - _TAIL))
    extremes = np.array([draws.min(), draws.max()])
    ends = ends if np.ptp(ends) > 1e-3 * np.ptp(extremes) else extremes
    return np.where(np.abs(ends) < 1e-100, 0, ends)


def _fixed_size(draws: Floats) -> float | None:
    return None if np.ptp(np.abs(draws)) else float(draws.max())


def box_plots(
    axes: Axes, boxes: dict[Pen, dict[str, Floats]], rows: Sequence[str], count: int
) -> None:
    """The `BOX_LEVELS` of each of `count` results, side by side in the row of their name."""
    for pen, found in boxes.items():
        line = {"color": pen.colour, "linewidth": 0.8}
        axes.bxp(
            [dict(zip(BOX_LEVELS, each, strict=True)) for each in found.values()],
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
