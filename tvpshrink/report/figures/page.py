"""Lay a chart out on pages that fit a journal's."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tvpshrink.report.figures.chart import Chart, Panel
from tvpshrink.report.figures.marks import plain
from tvpshrink.report.figures.options import check_range
from tvpshrink.report.figures.style import NumberFormatter, Page, RoundLocator, name_fonts

_MARGIN = 0.6
_NARROWEST_PANEL = 2.0
_CHARACTERS_AN_INCH = 15
_NOTE: dict[str, Any] = {"va": "bottom", "size": 8, "color": "0.35", "linespacing": 1.1}


@dataclass(frozen=True)
class PageLayout:
    """A page's width and most height in inches, any limits that the user set, and the dpi."""

    width: float = 6.5
    height: float = 9.0
    columns: int | None = None
    most_pages: int | None = None
    dpi: int = 200

    def __post_init__(self) -> None:
        check_range("--width", self.width, 2.5, 20)
        check_range("--height", self.height, 2, 50)
        check_range("--columns", self.columns, 1, 8)
        check_range("--pages", self.most_pages, 1, 10_000)
        check_range("--dpi", self.dpi, 50, 1200)

    def grid(self, chart: Chart) -> tuple[int, float]:
        """The columns of a chart and the height of a row."""
        count, most = len(chart.panels), max(int(self.width / _NARROWEST_PANEL), 1)
        natural = 1 if count <= 3 else 2 if count == 4 else most
        columns = min(chart.columns or self.columns or min(natural, most), count)
        usual = 2.6 if count == 1 else 2.0 if columns == 2 else 1.75
        return columns, chart.height or usual

    def pages(self, chart: Chart) -> list[Sequence[Panel]]:
        """The panels of each page."""
        columns, height = self.grid(chart)
        size = columns * max(int((self.height - _MARGIN) / height), 1)
        return [chart.panels[start : start + size] for start in range(0, len(chart.panels), size)]


def draw_page(chart: Chart, panels: Sequence[Panel], layout: PageLayout) -> Figure:
    """One page of a chart, with one legend for all its panels."""
    columns, height = layout.grid(chart)
    rows = math.ceil(len(panels) / columns)
    margin = 0.45 if chart.x_label else 0.25
    figure = Page(
        (layout.width, rows * height + margin),
        layout="compressed" if chart.scale else "constrained",
    )
    grid = figure.add_gridspec(rows, columns)
    everyone: list[Axes] = []
    for place, panel in enumerate(panels):
        leader = everyone[-1] if chart.share_y and place % columns else None
        everyone.append(axes := figure.add_subplot(grid[place], sharey=leader))
        for axis, bins in (
            (axes.xaxis, 1.5 * layout.width / columns + 1),
            (axes.yaxis, 3 * height),
        ):
            axis.set_major_locator(RoundLocator(round(bins)))
            axis.set_major_formatter(NumberFormatter())
        # A power of ten goes above the numbers, and not into the note.
        axes.yaxis.get_offset_text().set(x=-0.03, horizontalalignment="right")
        panel.draw(axes)
        _entitle(axes, panel, int(_CHARACTERS_AN_INCH * (layout.width / columns - 0.45)))
        if place + columns >= len(panels):
            axes.set_xlabel(chart.x_label or axes.get_xlabel())
        if not place % columns:
            axes.set_ylabel(chart.y_label or axes.get_ylabel())
    if chart.scale:
        figure.colorbar(chart.scale, ax=everyone, shrink=0.7, aspect=30, pad=0.03)
    _add_legend(figure, everyone, layout.width)
    if chart.units:
        text = plain(chart.units, int(19 * layout.width), 6)
        figure.suptitle(text, x=0.01, ha="left", size=8, color="0.35")
    return figure


def _entitle(axes: Axes, panel: Panel, width: int) -> None:
    """The title, the symbol to its right and the note below. Plain text and TeX never mix."""
    note = plain(panel.note, max(int(1.25 * width), 10), 2)
    if note:
        axes.annotate(note, (0, 1), (0, 3), "axes fraction", "offset points", **_NOTE)
    pad = 4 + 10 * len(note.splitlines())
    room = max(int(0.9 * width) - (4 if panel.symbol else 0), 8)
    axes.set_title(
        plain(panel.title, room, 2), pad=pad, y=1, linespacing=1.1, size=8, family=name_fonts()
    )
    axes.set_title(panel.symbol, loc="right", pad=pad, y=1, weight="normal")


def _add_legend(figure: Figure, everyone: Sequence[Axes], width: float) -> None:
    entries = {
        label: handle
        for axes in everyone
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    if entries:
        longest = max(len(line) for label in entries for line in label.splitlines() or [""])
        rows = math.ceil(len(entries) / max(int(18 * width / (longest + 9)), 1))
        columns = math.ceil(len(entries) / rows)
        labels = sorted(entries, key=lambda label: label in ("true", "observed"))
        handles = [entries[label] for label in labels]
        figure.legend(handles, labels, loc="outside lower center", ncols=columns)
        figure.set_figheight(figure.get_figheight() + 0.18 * (rows - 1))
