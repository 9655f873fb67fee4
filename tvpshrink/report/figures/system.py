"""Figures of several series at a date: the choice of fits and dates, and heat maps."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import CenteredNorm, LinearSegmentedColormap

from tvpshrink.analysis.catalogue import CATALOGUE
from tvpshrink.analysis.dated import quantities
from tvpshrink.arrays import Floats
from tvpshrink.report.figures.chart import Chart, Panel, Unavailable
from tvpshrink.report.figures.fits import DrawnFit
from tvpshrink.report.figures.marks import name_axis
from tvpshrink.report.figures.options import PlotOptions

_DIVERGING = LinearSegmentedColormap.from_list(
    "signed", ["#0b3d70", "#4b97c9", "#ffffff", "#e4795c", "#7d0f22"], N=255
).with_extremes(bad="0.94")
_MOST_CELLS_WRITTEN = 64


def heat_maps(table: str, fits: Sequence[DrawnFit], options: PlotOptions) -> Chart:
    """The median of B_t (`contemporaneous`) or of the `correlation` matrix, by fit and date."""
    maps = []
    for fit, row in at_dates(fits, options, table):
        names, quantity = fit.model.responses, getattr(quantities, table)(fit.model, fit.request)
        cells = dict(zip(quantity.items.tolist(), fit.bands(quantity, row)["q50"][0], strict=True))
        rows, columns = ([n for n in names if n in {cell[k] for cell in cells}] for k in (0, 1))
        matrix = np.array([[cells.get((i, j), np.nan) for j in columns] for i in rows])
        if matrix.size:
            maps.append((layer_name(fit, row, dated=True), matrix, rows, columns))
    if not maps:
        raise Unavailable("The chosen equations depend on no other series.")
    largest = max(float(np.nanmax(np.abs(matrix))) for _, matrix, _, _ in maps)
    limit = 1 if table == "correlation" else max(largest, 0.01)
    scale = ScalarMappable(CenteredNorm(halfrange=limit), _DIVERGING)
    panels = [
        Panel(title, partial(_heat_map, scale, matrix, rows, columns))
        for title, matrix, rows, columns in maps
    ]
    captions = {
        "contemporaneous": "Posterior medians of the effect of the series of a column on that "
        "of a row, within the period. White is zero.",
        "correlation": "Posterior medians, given the predictors.",
    }
    series = max(len(rows) for _, _, rows, _ in maps)
    height = min(1.7 + 0.28 * series, 5.3 if len(maps) == 1 else 3.2)
    is_alike = all(rows == maps[0][2] for _, _, rows, _ in maps)
    return Chart(captions[table], panels, 2, height, share_y=is_alike, scale=scale)


def having(fits: Sequence[DrawnFit], table: str) -> list[DrawnFit]:
    """The fits whose model has a table. At least one must."""
    needs = CATALOGUE[table].needs
    if found := [fit for fit in fits if needs.is_met(fit.model)]:
        return found
    raise Unavailable(f"{fits[0].result.path} does not have {needs.description}.")


def at_dates(
    fits: Sequence[DrawnFit], options: PlotOptions, table: str
) -> list[tuple[DrawnFit, slice]]:
    """Each fit that has a table, at each chosen date or else at its last."""
    return [
        (fit, slice(row, row + 1))
        for fit in having(fits, table)
        for row in options.rows_at(fit.model.timeline) or [fit.model.size - 1]
    ]


def layer_name(fit: DrawnFit, row: slice, *, dated: bool) -> str:
    """The name of a fit among others, and the date if `dated`."""
    names = [] if fit.pen.alone else [fit.pen.name]
    if dated:
        names.append(fit.model.timeline[row].labels[0])
    return ", ".join(names)


def _heat_map(
    scale: ScalarMappable, matrix: Floats, rows: Sequence[str], columns: Sequence[str], axes: Axes
) -> None:
    cells(axes, colours := scale.to_rgba(matrix), rows, columns)
    if matrix.size <= _MOST_CELLS_WRITTEN:
        for i, j in np.argwhere(~np.isnan(matrix)):
            colour = "w" if colours[i, j, :3].mean() < 0.5 else "k"
            text = f"{matrix[i, j]:z.2f}".replace("-", "\N{MINUS SIGN}")
            axes.text(j, i, text, ha="center", va="center", size=7.5, color=colour)


def cells(axes: Axes, colours: Floats, rows: Sequence[str], columns: Sequence[str]) -> None:
    """A matrix of (row, column, RGBA) as squares, which stay sharp in every format."""
    edges = (np.arange(len(names) + 1) - 0.5 for names in (columns, rows))
    axes.pcolormesh(*edges, colours, edgecolors="0.94", linewidth=0.3)
    name_axis(axes, "x", columns)
    name_axis(axes, "y", rows)
    axes.set(aspect="equal", frame_on=False)
