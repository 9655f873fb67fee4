"""Figures of a fit along its dates: paths, volatilities and fitted values."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from tvpshrink.analysis.dated import quantities
from tvpshrink.analysis.dated.bands import Quantity
from tvpshrink.analysis.dated.limits import KEEP_PATHS
from tvpshrink.analysis.request import Request
from tvpshrink.analysis.units import ORIGINAL_RESPONSE
from tvpshrink.models import Model
from tvpshrink.report.figures.breaks import break_dates
from tvpshrink.report.figures.chart import Chart, Unavailable
from tvpshrink.report.figures.fits import (
    DrawnFit,
    Key,
    coefficients,
    drift_note,
    title,
    units_text,
    verdict_note,
)
from tvpshrink.report.figures.layers import Layer, Layers, item_layers, layered_chart, with_truth
from tvpshrink.report.figures.options import PlotOptions

# An axis reaches at least to the coefficient that would explain this share of the response's
# spread, so that a path which is shrunk to nothing looks flat.
_LEAST_EFFECT = 0.002


def paths(fits: Sequence[DrawnFit], options: PlotOptions) -> Chart:
    """beta_jt of each coefficient."""
    fits = with_paths(fits)
    layers: dict[tuple[DrawnFit, str], dict[str, Layer]] = {
        (fit, name): item_layers(fit, quantities.coefficient_paths(equation, fit.request), options)
        for fit in fits
        for name, equation in fit.equations.items()
    }
    panels: Layers = {}
    notes = {}
    for key, having in coefficients(fits, options).items():
        name = title(fits, *key)
        panels[name], notes[name] = [], verdict_note(having, key)
        for fit in having:
            layer = layers[fit, key[0]][":".join(key)]
            layer = replace(layer, note=drift_note([fit], key), least_reach=_reach(fit, key))
            layer = replace(layer, breaks=break_dates(fit, key))
            if fit.truth and (column := fit.true_column(key)) is not None:
                layer = with_truth(layer, fit.truth.paths[:, column])
            panels[name].append(layer)
    chart = layered_chart("Posterior paths over time.", panels, options, notes)
    return replace(chart, units=units_text(fits))


def volatility(fits: Sequence[DrawnFit], options: PlotOptions) -> Chart:
    """The standard deviation of each equation's error."""
    panels: Layers = {}
    for fit in with_paths(fits):
        for name, equation in fit.equations.items():
            quantity = quantities.error_volatility(equation, _original(fit))
            layer = item_layers(fit, quantity, options, fit.response_timeline)[name]
            if fit.truth:
                true = fit.truth.log_variance[:, fit.truth.responses.index(name)]
                layer = with_truth(layer, np.exp(true / 2))
            panels.setdefault(name, []).append(layer)
    caption = "The standard deviation of each equation's error, in the units of its response."
    return replace(
        layered_chart(caption, panels, options), y_label="Error s.d.", units=ORIGINAL_RESPONSE
    )


def fitted(fits: Sequence[DrawnFit], options: PlotOptions) -> Chart:
    """x_t beta_t beside the response."""
    panels: Layers = {}
    for fit in with_paths(fits):
        timeline = fit.response_timeline
        for name, equation in fit.equations.items():
            if equation.names:
                quantity = quantities.fitted_values(equation, _original(fit))
                observed = quantities.observed_response(equation, _original(fit))
                layer = item_layers(fit, quantity, options, timeline)[name]
                layer = replace(layer, observed=observed[options.window(timeline)])
                panels.setdefault(name, []).append(layer)
    caption = "The regression's mean beside the observations. The bands leave out the error."
    return replace(layered_chart(caption, panels, options, zero=False), units=ORIGINAL_RESPONSE)


def joint(
    caption: str,
    quantity: Callable[[Model, Request], Quantity],
    fits: Sequence[DrawnFit],
    options: PlotOptions,
) -> Chart:
    """A quantity of the whole system, such as its correlations."""
    panels: Layers = {}
    for fit in with_paths(fits):
        if not fit.model.triangular:
            raise Unavailable(
                f"{fit.result.path} does not have several series with Cholesky errors."
            )
        layers = item_layers(fit, quantity(fit.model, fit.request), options, fit.response_timeline)
        for name, layer in layers.items():
            panels.setdefault(name, []).append(layer)
    return layered_chart(caption, panels, options)


def _reach(fit: DrawnFit, key: Key) -> float:
    equation = fit.equations[key[0]]
    sizes = _LEAST_EFFECT * np.nanstd(equation.y) / np.sqrt(np.mean(equation.x**2, axis=0))
    sizes = equation.original_sqrt_theta(sizes) if fit.request.original else sizes
    return float(np.nan_to_num(sizes[equation.names.index(key[1])], posinf=0))


def _original(fit: DrawnFit) -> Request:
    return replace(fit.request, units="original")


def with_paths(fits: Sequence[DrawnFit]) -> list[DrawnFit]:
    """The fits that hold paths. At least one must."""
    for fit in fits:
        if not fit.result.path_draws:
            fit.warnings.append(f"It holds no paths, so they are not drawn. {KEEP_PATHS}")
    if kept := [fit for fit in fits if fit.result.path_draws]:
        return kept
    raise Unavailable(f"{fits[0].result.path} holds no paths. {KEEP_PATHS}")
