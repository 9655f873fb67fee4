"""Posterior densities of the coefficients, the hyperparameters and the errors' parameters."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import product

import numpy as np
from matplotlib.axes import Axes

from tvpshrink.analysis.units import response_units
from tvpshrink.arrays import Floats
from tvpshrink.components import Category, Parameter
from tvpshrink.components.parameter import in_order
from tvpshrink.components.random_walk import BETA, SQRT_THETA
from tvpshrink.report.figures.chart import Chart, Panel, Unavailable
from tvpshrink.report.figures.distributions import BOX_LEVELS, box_plots, density_curves
from tvpshrink.report.figures.fits import DrawnFit, Key, coefficients, title, units_text
from tvpshrink.report.figures.marks import Pen
from tvpshrink.report.figures.options import PlotOptions
from tvpshrink.stats import quantiles


def densities(fits: Sequence[DrawnFit], options: PlotOptions) -> Chart:
    """Each parameter of the coefficients, such as beta and sqrt theta, a coefficient a row."""

    def draw(parameter: Parameter, key: Key, having: Sequence[DrawnFit], axes: Axes) -> None:
        samples, true = {}, list[float]()
        for fit in having:
            if parameter in fit.equations[key[0]].components.parameters:
                samples[fit.pen] = fit.draws(parameter, *key).ravel()
                true = _true_values(fit, parameter, key) or true
        if parameter.random_sign:
            # Every draw counts on both sides.
            samples = {pen: np.append(each, -each) for pen, each in samples.items()}
        if samples:
            density_curves(axes, samples, true, positive=parameter.positive)
        else:
            axes.set_axis_off()

    wanted = _chosen([each for each in _shown(fits) if each.by_coefficient], options)
    panels = [
        Panel(title(fits, *key), partial(draw, each, key, having), symbol=_signed_label(each))
        for key, having in coefficients(fits, options).items()
        for each in wanted
    ]
    caption = (
        "Posterior densities of the starting level β and of √θ, the size of a step. Two humps in "
        "√θ mean drift. A spike at zero is cut off, and the share of the draws in it is given."
    )
    return Chart(
        caption, panels, len(wanted) if len(wanted) > 1 else None, 1.35, units=units_text(fits)
    )


def shrinkage(fits: Sequence[DrawnFit], options: PlotOptions) -> Chart:
    """The hyperparameters that are learned."""
    caption = "the shapes of the priors of β and √θ. A smaller a means a sparser model."
    return _scalars(Category.HYPERPARAMETERS, caption, fits, options)


def errors(fits: Sequence[DrawnFit], options: PlotOptions) -> Chart:
    """The parameters of the errors."""
    caption = "the parameters of the errors' distribution."
    units = response_units(fits[0].model, original=fits[0].request.original)
    return replace(_scalars(Category.ERRORS, caption, fits, options), units=units)


def _shown(fits: Sequence[DrawnFit]) -> list[Parameter]:
    """The parameters of any of the fits that have a density to show."""
    parameters = in_order(each for fit in fits for each in fit.model.parameters)
    return [each for each in parameters if each.diagnosed and not each.log_scale]


def _chosen(parameters: list[Parameter], options: PlotOptions) -> list[Parameter]:
    return [each for each in parameters if each.name in options.parameters] or parameters


def _signed_label(parameter: Parameter) -> str:
    return rf"$\pm{parameter.symbol}$" if parameter.random_sign else parameter.label


def _true_values(fit: DrawnFit, parameter: Parameter, key: Key) -> list[float]:
    """Where the truth is marked, if it is known."""
    if not fit.truth or (column := fit.true_column(key)) is None:
        return []
    root = np.sqrt(fit.truth.theta[column])
    return {BETA: [fit.truth.beta[column]], SQRT_THETA: [-root, root]}.get(parameter, [])


def _scalars(
    category: Category, caption: str, fits: Sequence[DrawnFit], options: PlotOptions
) -> Chart:
    """Densities of the parameters that an equation has one of, or for several, box plots."""
    scalars = [p for p in _shown(fits) if p.category is category and not p.by_coefficient]
    boxes: dict[Parameter, dict[Pen, dict[str, Floats]]] = {}
    for parameter, fit in product(_chosen(scalars, options), fits):
        for name, equation in fit.equations.items():
            if parameter not in equation.components.parameters:
                continue
            if np.ptp(draws := parameter.identified(fit.draws(parameter, name))):
                box = quantiles(draws.ravel(), [*BOX_LEVELS.values()])
                boxes.setdefault(parameter, {}).setdefault(fit.pen, {})[name] = box
    if not boxes:
        raise Unavailable(f"{fits[0].result.path} learned none of the parameters that this shows.")
    having = {row for found in boxes.values() for each in found.values() for row in each}
    rows = list(dict.fromkeys(row for fit in fits for row in fit.equations if row in having))

    def draw(parameter: Parameter, axes: Axes) -> None:
        if len(rows) > 1:
            box_plots(axes, boxes[parameter], rows, len(fits))
        else:
            samples = {
                fit.pen: parameter.identified(fit.draws(parameter, rows[0])).ravel()
                for fit in fits
                if fit.pen in boxes[parameter]
            }
            density_curves(axes, samples, [], positive=parameter.positive)
        axes.set_xlabel(parameter.label, size=10.5)

    panels = [Panel("", partial(draw, parameter)) for parameter in boxes]
    columns = 3 if len(panels) == 3 else 2
    if len(rows) == 1:
        return Chart(f"Posterior densities of {caption}", panels, columns, 2.0)
    caption = f"By equation, the posterior of {caption} Whiskers reach from 5% to 95%."
    height = 0.9 + len(rows) * (0.09 + 0.06 * len(fits))
    return Chart(caption, panels, columns, height, share_y=True)
