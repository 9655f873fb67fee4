"""What a kind of figure hands to the page: panels that are not drawn until they are needed."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable

from tvpshrink.analysis.tables import ResultTable
from tvpshrink.errors import InputError


class Unavailable(InputError):
    """The results lack what a figure needs. An error only if the figure was asked for."""


@dataclass(frozen=True)
class Panel:
    """One pair of axes. `title` and the `note` below it are plain text; `symbol` is TeX."""

    title: str
    draw: Callable[[Axes], object]
    note: str = ""
    symbol: str = ""


@dataclass(frozen=True)
class Chart:
    """Panels in reading order, with the `caption` that the report gives them.

    `columns` is set if the columns have a meaning, and `height` if a row needs so many inches.
    `units` is plain text that every page bears.
    The axis labels are TeX, and `scale` adds a colour bar. With `share_y` a row has one scale.
    """

    caption: str
    panels: Sequence[Panel]
    columns: int | None = None
    height: float | None = None
    x_label: str = ""
    y_label: str = ""
    share_y: bool = False
    scale: ScalarMappable | None = None
    units: str = ""
    tables: Sequence[ResultTable] = ()
    """Those that the report prints beside it."""
