"""The series that a run read."""

from collections.abc import Sequence
from functools import partial

from matplotlib.axes import Axes

from tvpshrink.data import Table
from tvpshrink.report.figures.chart import Chart, Panel
from tvpshrink.report.figures.marks import COLOURS, date_axis, positions
from tvpshrink.report.figures.options import PlotOptions


def data(tables: Sequence[Table], options: PlotOptions) -> Chart:
    """Each column before any transform, from the first of the tables that has it."""

    def draw(table: Table, name: str, axes: Axes) -> None:
        rows = options.window(table.timeline)
        axes.plot(positions(table.timeline[rows]), table[name][rows], COLOURS[0], linewidth=0.8)
        date_axis(axes, table.timeline[rows])

    panels: dict[str, Panel] = {}
    for table in tables:
        for name in table.names:
            panels.setdefault(name, Panel(name, partial(draw, table, name)))
    units = "In the units of the data, before any transform."
    return Chart("The columns as they were read.", [*panels.values()], units=units)
