"""The prior of sqrt theta itself, for some values of its hyperparameters."""

import math
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes

from tvpshrink.report.figures.chart import Chart, Panel
from tvpshrink.report.figures.marks import COLOURS, Pen
from tvpshrink.report.figures.options import PlotOptions, check_range

if TYPE_CHECKING:
    from tvpshrink.analysis.prior import MarginalPrior

_KAPPA2 = (2.0, 20.0, 200.0)
_DRAWS = 2000


def prior_density(_: object, options: PlotOptions) -> Chart:
    """The log density, with a panel for each kappa2 and a line for each a."""
    priors = _priors(options, (0.1, 1 / 3, 1.0))
    reach = _reach(priors) / 2
    # An even number of points steps over the pole.
    x = np.linspace(-reach, reach, 600)

    def draw(column: Sequence["MarginalPrior"], axes: Axes) -> None:
        for number, prior in enumerate(column):
            line = Pen(number=number).line(label=rf"$a^\xi = {prior.a:.3g}$")
            axes.plot(x, prior.log_density(x), **line)

    panels = [
        Panel("", partial(draw, column), symbol=rf"$\kappa^2 = {column[0].kappa2:g}$")
        for column in zip(*priors, strict=True)
    ]
    caption = f"The log density of √θ under the {_family(options)}."
    return Chart(caption, panels, 3, 2.3, r"$\sqrt{\theta}$", "Log density")


def prior_draws(_: object, options: PlotOptions) -> Chart:
    """Draws of two coefficients, with a row for each a and a column for each kappa2."""
    priors = _priors(options, (1.0, 0.1))
    reach = _reach(priors) * 2

    def draw(prior: "MarginalPrior", axes: Axes) -> None:
        x, y = prior.draw((2, _DRAWS), np.random.default_rng(0))
        axes.plot(x, y, "o", color=COLOURS[0], markersize=1.6, mew=0, alpha=0.5, rasterized=True)
        axes.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal")

    panels = [
        Panel(
            "", partial(draw, each), symbol=rf"$a^\xi = {each.a:.3g},\ \kappa^2 = {each.kappa2:g}$"
        )
        for row in priors
        for each in row
    ]
    caption = (
        f"{_DRAWS:,} draws of two coefficients' √θ from the {_family(options)}. A small a puts "
        "them on the axes, where one drifts and the other does not."
    )
    return Chart(caption, panels, len(priors[0]), 2.1, r"$\sqrt{\theta_1}$", r"$\sqrt{\theta_2}$")


def _priors(options: PlotOptions, usual_a: Sequence[float]) -> list[list["MarginalPrior"]]:
    # It needs scipy.stats, which takes a second to load.
    from tvpshrink.analysis.prior import MarginalPrior

    for a in options.a_xi:
        check_range("--a-xi", a, 0.001, 100)
    for kappa2 in options.kappa2:
        check_range("--kappa2", kappa2, 1e-6, 1e9)
    check_range("--c-xi", None if options.c_xi == math.inf else options.c_xi, 0.01, 100)
    return [
        [MarginalPrior(a, kappa2, options.c_xi) for kappa2 in options.kappa2 or _KAPPA2]
        for a in options.a_xi or usual_a
    ]


def _reach(priors: Sequence[Sequence["MarginalPrior"]]) -> float:
    """Two standard deviations of the widest double gamma."""
    return 2 * math.sqrt(2 / min(prior.kappa2 for prior in priors[0]))


def _family(options: PlotOptions) -> str:
    if options.c_xi == math.inf:
        return "double gamma prior, which for a = 1 is the Lasso"
    return f"triple gamma prior with c = {options.c_xi:g}"
