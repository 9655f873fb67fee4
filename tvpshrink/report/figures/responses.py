"""Figures by the periods after a shock: responses, their differences and variance shares."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from tvpshrink.analysis.dated.bands import Followed
from tvpshrink.analysis.request import Request
from tvpshrink.analysis.units import ORIGINAL_RESPONSE
from tvpshrink.analysis.var import responses
from tvpshrink.analysis.var.shocks import SignRestricted, Undefined
from tvpshrink.arrays import Floats
from tvpshrink.models import Model
from tvpshrink.report.figures.chart import Chart, Panel, Unavailable
from tvpshrink.report.figures.fits import DrawnFit
from tvpshrink.report.figures.marks import band, pens, zero_line
from tvpshrink.report.figures.options import PlotOptions
from tvpshrink.report.figures.system import at_dates, having, layer_name

_MOST_SHOCKS_IN_A_ROW = 4
_AFTER = "Periods after the shock"


@dataclass(frozen=True, eq=False)
class _Curves:
    """The bands of every shock, response and step, for one fit at one date or pair of dates."""

    name: str
    when: str
    quantity: Followed
    quantiles: dict[str, Floats]
    acceptance: str


@contextmanager
def where_defined() -> Iterator[None]:
    """Options that leave a figure without meaning are an error only if it was asked for."""
    try:
        yield
    except Undefined as error:
        raise Unavailable(str(error)) from None


def impulse_responses(fits: Sequence[DrawnFit], options: PlotOptions) -> Chart:
    """A row for each response and a column for each shock, with the fits and dates overlaid."""
    dated = at_dates(fits, options, "impulse_responses")
    chart = _chart("Responses with the coefficients of", _at(dated, responses.impulse_responses))
    units = f"{responses.responses_note(dated[0][0].model, fits[0].request)} {ORIGINAL_RESPONSE}"
    return replace(chart, x_label=_AFTER, units=units)


@where_defined()
def variance_decomposition(fits: Sequence[DrawnFit], options: PlotOptions) -> Chart:
    """The share of each shock in each response's forecast errors, laid out as the responses are."""
    dated = at_dates(fits, options, "variance_decomposition")
    layers = _at(dated, responses.variance_decomposition)
    chart = _chart("Shares with the coefficients of", layers, limits=(0, 1))
    units = responses.decomposition_note(dated[0][0].model, fits[0].request)
    return replace(chart, x_label="Steps ahead", y_label="Share", units=units)


@where_defined()
def response_difference(fits: Sequence[DrawnFit], options: PlotOptions) -> Chart:
    """The responses at the later of two dates, less those at the earlier."""
    layers, fits = [], having(fits, "response_difference")
    for fit in fits:
        model = fit.model
        earlier, later = responses.two_rows(options.rows_at(model.timeline) or [0, model.size - 1])
        quantity, row = responses.impulse_responses(model, fit.request), slice(later, later + 1)
        found = fit.bands(responses.Difference(quantity, earlier), row, whole_paths=True)
        when = f"{model.dates()[later]} less {model.dates()[earlier]}"
        name = layer_name(fit, row, dated=False)
        layers.append(_Curves(name, when, quantity, found, _acceptance(fit, quantity)))
    chart = _chart("The difference between the responses of two dates, draw by draw:", layers)
    units = f"{responses.responses_note(fits[0].model, fits[0].request)} {ORIGINAL_RESPONSE}"
    return replace(chart, x_label=_AFTER, units=units)


def _at(
    dated: Sequence[tuple[DrawnFit, slice]], follow: Callable[[Model, Request], Followed]
) -> list[_Curves]:
    layers, dates = [], {fit.model.timeline[row].labels[0] for fit, row in dated}
    for fit, row in dated:
        quantity = follow(fit.model, fit.request)
        found, when = fit.bands(quantity, row), fit.model.timeline[row].labels[0]
        name = layer_name(fit, row, dated=len(dates) > 1)
        layers.append(_Curves(name, when, quantity, found, _acceptance(fit, quantity)))
    return layers


def _acceptance(fit: DrawnFit, quantity: Followed) -> str:
    if not isinstance(quantity, SignRestricted):
        return ""
    sentence, warnings = quantity.acceptance()
    fit.warnings.extend(warnings)
    return sentence


def _chart(
    opening: str, layers: Sequence[_Curves], limits: tuple[float, float] | None = None
) -> Chart:
    curves: dict[tuple[str, str], list[partial[None]]] = {}
    for layer, pen in zip(layers, pens([each.name for each in layers]), strict=True):
        items = layer.quantity.items
        for response in dict.fromkeys(items["response"]):
            for shock in dict.fromkeys(items["shock"]):
                own = (items["response"] == response) & (items["shock"] == shock)
                quantiles = {level: values[0, own] for level, values in layer.quantiles.items()}
                curve = partial(band, x=items["step"][own], quantiles=quantiles, pen=pen)
                curves.setdefault((shock, response), []).append(curve)

    def draw(pair: tuple[str, str], axes: Axes) -> None:
        for curve in curves[pair]:
            curve(axes)
        zero_line(axes)
        axes.set_ylim(limits)
        axes.xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 4, 5, 10]))

    dates = list(dict.fromkeys(layer.when for layer in layers))
    # Several dates are in the legend.
    when = f", {dates[0]}" if len(dates) == 1 else ""
    shocks = len({shock for shock, _ in curves})
    panels = [Panel(pair[1], partial(draw, pair), f"shock to {pair[0]}{when}") for pair in curves]
    caption = f"{opening} {', '.join(dates)}."
    for layer in (each for each in layers if each.acceptance):
        caption += f" {layer.name}: {layer.acceptance}" if layer.name else f" {layer.acceptance}"
    return Chart(caption, panels, shocks if 1 < shocks <= _MOST_SHOCKS_IN_A_ROW else None)
