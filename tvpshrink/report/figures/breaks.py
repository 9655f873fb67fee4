"""The mark of a likely break on a path."""

from typing import NamedTuple

from matplotlib.axes import Axes

from tvpshrink.data import Timeline
from tvpshrink.report.figures.fits import DrawnFit, Key
from tvpshrink.report.figures.marks import COLOURS, Pen, positions


class Dates(NamedTuple):
    """The likeliest date of a break, and the ends of its range."""

    date: str
    earliest: str
    latest: str


def break_dates(fit: DrawnFit, key: Key) -> list[Dates]:
    """Those that the summary names for a coefficient."""
    if "movements" not in fit.summary:
        return []
    return [
        Dates(*(row[name] for name in Dates._fields))
        for row in fit.rows("movements")
        if (row["equation"], row["coefficient"]) == key and row["date"]
    ]


def break_mark(axes: Axes, timeline: Timeline, dates: Dates, pen: Pen) -> None:
    """A dotted rule over a shade for the range, if the date is among those that are drawn."""
    places = dict(zip(timeline.labels, positions(timeline), strict=True))
    if dates.date not in places:
        return
    colour, label = (COLOURS[1], "likely break") if pen.alone else (pen.colour, None)
    left = places.get(dates.earliest, min(places.values()))
    right = places.get(dates.latest, max(places.values()))
    axes.axvspan(left, right, color=colour, alpha=0.13, linewidth=0, zorder=0.7)
    axes.axvline(places[dates.date], color=colour, linestyle=":", linewidth=1, label=label)
