"""Place a page's panels by measuring their labels once.

Matplotlib's constrained layout measures every label of every panel several times, which takes
longer than drawing the page. A plain grid needs only the widest label on each side of a panel.
Lengths here are in pixels.
"""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from tvpshrink.report.figures.painter import Painter

# In points: around each panel's labels, and between the ticks' labels and the axis's.
_PAD, _LABEL_PAD = 4.0, 4.0
_SMALLEST_PANEL = 20.0


class _Margins(NamedTuple):
    """What the labels of a panel take on each side, and how far out the axes' own labels start."""

    left: float
    right: float
    bottom: float
    top: float
    x_label: float
    y_label: float


def place_panels(figure: Figure) -> bool:
    """Lay the page out, if it is a plain grid of panels with room for their labels."""
    panels = figure.axes
    specs = [spec for axes in panels if (spec := axes.get_subplotspec())]
    if len(specs) < len(panels) or any(axes.get_aspect() != "auto" for axes in panels):
        return False
    ruler, (rows, columns) = _Ruler(figure), specs[0].get_geometry()[:2]
    margins = [ruler.margins(axes, figure.bbox.width / columns) for axes in panels]
    grid = np.zeros((rows, columns, 4))
    for spec, each in zip(specs, margins, strict=True):
        grid[spec.rowspan.start, spec.colspan.start] = each[:4]
    pad = _PAD * ruler.point
    left, right = (grid[..., side].max(axis=0) + pad for side in (0, 1))
    bottom, top = (grid[..., side].max(axis=1) + pad for side in (2, 3))
    above = sum(ruler.box(text).height + pad for text in figure.texts)
    below = sum(legend.get_window_extent(ruler.renderer).height for legend in figure.legends)
    width = (figure.bbox.width - left.sum() - right.sum()) / columns
    height = (figure.bbox.height - above - below - top.sum() - bottom.sum()) / rows
    if min(width, height) < _SMALLEST_PANEL * ruler.point:
        return False

    figure.set_layout_engine(None)
    for text in figure.texts:
        text.set(y=1 - pad / figure.bbox.height, verticalalignment="top")
    lefts = np.cumsum(left + width + right) - width - right
    bottoms = figure.bbox.height - above - np.cumsum(top + height + bottom) + bottom
    for axes, spec, each in zip(panels, specs, margins, strict=True):
        box = Bbox.from_bounds(
            lefts[spec.colspan.start], bottoms[spec.rowspan.start], width, height
        )
        axes.set_position(box.transformed(figure.transFigure.inverted()))
        # Left to itself, an axis measures all its ticks again to place its label.
        axes.xaxis.set_label_coords(0.5, -each.x_label / height)
        axes.yaxis.set_label_coords(-each.y_label / width, 0.5)
    return True


class _Ruler:
    """Measures the texts of one figure."""

    def __init__(self, figure: Figure) -> None:
        self.renderer = Painter(1, 1, figure.dpi)
        self.point = figure.dpi / 72
        self._sizes: dict[object, tuple[float, float]] = {}

    def box(self, text: Text) -> Bbox:
        """Where a text now lies."""
        return text.get_window_extent(self.renderer)

    def size(self, text: Text) -> tuple[float, float]:
        """The width and the height of a text. All digits have the same."""
        if not text.get_visible() or not text.get_text():
            return 0.0, 0.0
        key = re.sub(r"\d", "0", text.get_text()), text.get_rotation(), text.get_fontproperties()
        if key not in self._sizes:
            box = self.box(text)
            self._sizes[key] = box.width, box.height
        return self._sizes[key]

    def margins(self, axes: Axes, cell_width: float) -> _Margins:
        """Those of a panel that will be up to `cell_width` wide."""
        left = right = bottom = x_label = y_label = 0.0
        if axes.axison:
            x_ticks, y_ticks = self._ticks(axes.xaxis), self._ticks(axes.yaxis)
            x_label = self._reach(axes.xaxis, [self.size(label)[1] for _, label in x_ticks])
            y_label = self._reach(axes.yaxis, [self.size(label)[0] for _, label in y_ticks])
            bottom = x_label + max(self.size(axes.xaxis.label)[1], self._factor(axes.xaxis)[1])
            left = y_label + self.size(axes.yaxis.label)[0]
            left = max(left, self._factor(axes.yaxis)[0] + 0.03 * cell_width)
            # A label near an end of the axis may stick out beyond it.
            for share, label in x_ticks:
                left = max(left, self.size(label)[0] / 2 - share * cell_width / 2)
                right = max(right, self.size(label)[0] / 2 - (1 - share) * cell_width / 2)
        texts = [each for each in axes.get_children() if isinstance(each, Text) and each.get_text()]
        top = max([0, *(self.box(text).y1 - axes.bbox.y1 for text in texts)])
        if axes.axison:
            top = max(top, self._factor(axes.yaxis)[1] + 3 * self.point)
        return _Margins(left, right, bottom, top, x_label, y_label)

    def _ticks(self, axis: Axis) -> list[tuple[float, Text]]:
        """The labels in view, each with its place as a share of the axis."""
        scale = axis.get_transform().transform
        start, stop = scale(np.array(axis.get_view_interval()))
        shares = (scale(np.asarray(axis.get_majorticklocs(), float)) - start) / (stop - start)
        pairs = zip(shares, axis.get_majorticklabels(), strict=False)
        return [(share, label) for share, label in pairs if -1e-9 <= share <= 1 + 1e-9]

    def _reach(self, axis: Axis, sizes: Sequence[float]) -> float:
        """How far from the axis its label starts: beyond the ticks and their labels."""
        # Matplotlib's stubs say that `get_pad` returns nothing.
        tick: Any = axis.majorTicks[0]
        ticks = (tick.get_tick_padding() + tick.get_pad()) * self.point + max(sizes) if sizes else 0
        return ticks + (_LABEL_PAD * self.point if axis.label.get_text() else 0)

    def _factor(self, axis: Axis) -> tuple[float, float]:
        """The size of the power of ten that goes with the ticks."""
        axis.get_offset_text().set_text(axis.get_major_formatter().get_offset())
        return self.size(axis.get_offset_text())
