"""The marks that several kinds of figure share: pens, bands, axes of dates and users' text."""

import math
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import StrMethodFormatter

from tvpshrink.arrays import Floats
from tvpshrink.data import Timeline
from tvpshrink.report.escape import terminal_text
from tvpshrink.report.figures.style import RoundLocator, name_fonts
from tvpshrink.report.figures.years import DAYS_A_YEAR, EPOCH_YEAR, YearConverter

# Told apart with any colour vision (after Okabe and Ito), and by their dashes in grey print.
COLOURS = ("#0b5c9e", "#d55e00", "#009e73", "#b8599a", "#e69f00", "#56b4e9", "#555555")
_DASHES = ("-", (0, (4, 1.5)), (0, (1, 1.2)), (0, (5, 1.5, 1, 1.5)), (0, (8, 2)), (0, (2, 2)))
# With more dates than this, lines and dots are finer.
_DENSE = 600


@dataclass(frozen=True)
class Pen:
    """How one of several results is drawn. One that is `alone` needs no entry in the legend."""

    name: str = ""
    number: int = 0
    alone: bool = True

    @property
    def colour(self) -> str:
        """The colour of its lines and areas."""
        return COLOURS[self.number % len(COLOURS)]

    def line(self, **changes: Any) -> dict[str, Any]:
        """Matplotlib's keywords for its lines, with `changes` added or put in their place."""
        label = None if self.alone else plain(self.name, 70, 1)
        if label and label.startswith("_"):
            # Matplotlib would keep it out of the legend.
            label = f" {label}"
        dashes = _DASHES[self.number % len(_DASHES)]
        return {"color": self.colour, "linestyle": dashes, "label": label} | changes


def pens(names: Sequence[str]) -> list[Pen]:
    """A pen for each name."""
    return [Pen(name, number, len(names) == 1) for number, name in enumerate(names)]


def plain(text: str, width: int, lines: int) -> str:
    """Users' text as Matplotlib shows it literally, in a few lines of `width` characters."""
    # Lines break between words, and so are not full.
    text, room = terminal_text(text), width * lines - width // 5 * (lines - 1)
    if len(text) > room:
        # Names that share a stem differ at their end, as lags do.
        text = f"{text[: room // 2]}…{text[room // 2 - room + 1 :]}"
    return "\n".join(textwrap.wrap(text, width)).replace("$", r"\$")


def band(axes: Axes, x: Floats, quantiles: Mapping[str, Any], pen: Pen) -> None:
    """The median with its bands; among other results, with the widest band outlined.

    `quantiles` are named like q2.5, and lie in pairs about q50.
    """
    shade = partial(axes.fill_between, linewidth=0) if len(x) > 1 else partial(axes.vlines, lw=8)
    width = 0.6 if len(x) > _DENSE else 1.3
    line = partial(pen.line, marker="o" if len(x) == 1 else "", markersize=3, linewidth=width)
    bands, median = _bands(quantiles), np.asarray(quantiles["q50"])
    if pen.alone:
        for place, (label, lower, upper) in enumerate(bands):
            shade(x, lower, upper, color=pen.colour, alpha=0.3 if place else 0.17, label=label)
        axes.plot(x, median, **line(label="median"))
        return
    # Shades laid over each other turn to mud, so only the first result has one. The edges of the
    # others have the dashes of their medians, which tells them apart in grey print too.
    for label, lower, upper in bands[:1]:
        if pen.number == 0 or len(x) == 1:
            shade(x, lower, upper, color=pen.colour, alpha=0.14, label=label)
        else:
            edge = pen.line(linewidth=min(width, 1) / 2, label=None)
            axes.plot(x, np.column_stack([lower, upper]), **edge)
    axes.plot(x, median, **line(zorder=2.1, linewidth=1.15 * width))


def interval(axes: Axes, y: Floats, quantiles: Mapping[str, Any], pen: Pen) -> None:
    """Medians as dots, on level bars that are thicker for narrower bands."""
    for place, (label, lower, upper) in enumerate(_bands(quantiles)):
        shown = label if pen.number == 0 else ""
        axes.hlines(y, lower, upper, pen.colour, linewidth=1 + 2.2 * place, label=shown)
    style = pen.line(linestyle="", marker="o", markersize=4.5, markerfacecolor="w")
    axes.plot(quantiles["q50"], y, **(style | {"label": "median"} if pen.alone else style))


def _bands(quantiles: Mapping[str, Any]) -> list[tuple[str, Floats, Floats]]:
    """The name and the ends of each band, the widest first."""
    ends = sorted((float(name[1:]), np.asarray(values)) for name, values in quantiles.items())
    return [
        (f"{high - low:g}% band", lower, upper)
        for (low, lower), (high, upper) in zip(ends, reversed(ends), strict=True)
        if low < high
    ]


def dots(axes: Axes, x: Floats, y: Floats) -> None:
    """Observations, which go behind the bands and into an image if there are very many."""
    style: dict[str, Any] = {"markersize": 2.3, "color": "k"}
    if len(x) > _DENSE:
        style = {"markersize": 1, "color": "0.55", "zorder": 0.9, "rasterized": True}
    axes.plot(x, y, "o", label="observed", markeredgewidth=0, clip_on=False, **style)


def zero_line(axes: Axes) -> None:
    """A rule at zero, which is thereby always in view."""
    axes.axhline(0, color="0.45", linewidth=0.5, zorder=0.8)


def positions(timeline: Timeline) -> Floats:
    """Dates as years with a fraction, or the numbers of undated rows."""
    if not timeline.dated:
        return timeline.ticks.astype(float)
    return EPOCH_YEAR + timeline.ticks / (12 if timeline.frequency.months else DAYS_A_YEAR)


def date_axis(axes: Axes, timeline: Timeline) -> None:
    """Mark round years, or over a short span some of the periods by their own names."""
    if timeline.dated and axes.xaxis.get_converter() is None:
        axes.xaxis.set_converter(YearConverter(by_month=bool(timeline.frequency.months)))
    inches = axes.get_position().width * axes.figure.bbox.width / axes.figure.dpi
    if not timeline.dated or axes.dataLim.width >= 3:
        bins = int(np.clip(3.5 * inches, 3, 10))
        axes.xaxis.set_major_locator(RoundLocator(bins, integer=True))
        axes.xaxis.set_major_formatter(StrMethodFormatter("{x:.0f}"))
        return
    room = max(int(16 * inches / (len(timeline.labels[0]) + 2)), 2)
    step = math.ceil(len(timeline) / room)
    marked = timeline[step // 2 :: step]
    axes.set_xticks(positions(marked), marked.labels)


def name_axis(axes: Axes, which: Literal["x", "y"], names: Sequence[str], width: int = 28) -> None:
    """Put a name at each of 0, 1, 2, ... on the axis x or y, and y from the top down."""
    labels = [plain(name, width, 1) for name in names]
    size = 7 if len(names) <= 16 else min(6, 300 / len(names))
    font: dict[str, Any] = {"fontsize": size, "family": name_fonts()}
    if which == "y":
        axes.set_yticks(range(len(names)), labels, **font)
        axes.set_ylim(len(names) - 0.5, -0.5)
        # The first panel of a row names the lines for those that share its axis.
        axes.tick_params(labelleft=axes.get_shared_y_axes().get_siblings(axes) == [axes])
    else:
        is_crowded = len(names) * max(map(len, labels)) > 24
        axes.set_xticks(range(len(names)), labels, rotation=90 if is_crowded else 0, **font)
        axes.set_xlim(-0.5, len(names) - 0.5)
    axes.tick_params(which, length=0)


def beside(pen: Pen, count: int) -> float:
    """The offset from a name's place at which one of `count` results is drawn."""
    return 0.7 * ((pen.number + 0.5) / count - 0.5)
