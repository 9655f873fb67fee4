"""Matplotlib's raster renderer, with a memory for texts that outlasts a page.

Each of its renderers measures, parses and paints every label anew, though pages repeat most.
"""

import math
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from matplotlib.backend_bases import GraphicsContextBase
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.font_manager import FontProperties
from numpy.typing import NDArray

_LONGEST_KEPT = 32


class Painter(RendererAgg):
    """For pages in `journal_style`, since what it remembers depends on the style."""

    def __init__(self, width: int, height: int, dpi: float) -> None:
        super().__init__(width, height, dpi)  # type: ignore[no-untyped-call]
        self.mathtext_parser = _measurer(dpi).mathtext_parser

    def get_text_width_height_descent(self, s: str, prop: FontProperties, ismath: Any) -> Any:
        return _measure(s, prop.copy(), ismath, self.dpi)

    def draw_text(
        self,
        gc: GraphicsContextBase,
        x: float,
        y: float,
        s: str,
        prop: FontProperties,
        angle: float,
        ismath: Any = False,
        mtext: Any = None,
    ) -> None:
        """Copy a short, level text to the nearest whole pixel. Here y counts from the top."""
        if angle or gc.get_forced_alpha() or not _is_worth_keeping(s):
            super().draw_text(gc, x, y, s, prop, angle, ismath, mtext)  # type: ignore[no-untyped-call]
            return
        stamp = _stamp(s, prop.copy(), ismath, gc.get_rgb(), self.dpi)
        self.draw_image(gc, round(x) - stamp.x, self.height - round(y) - stamp.y, stamp.pixels)


def _is_worth_keeping(text: str) -> bool:
    """Long texts seldom recur. And a font that lacks a character has to say so on every page."""
    return len(text) <= _LONGEST_KEPT and text.replace("\N{MINUS SIGN}", "").isascii()


class _Stamp(NamedTuple):
    """A painted text, bottom row first, and the pixel at which its baseline starts."""

    pixels: NDArray[np.uint8]
    x: int
    y: int


@lru_cache(maxsize=256)
def _stamp(text: str, font: FontProperties, is_math: Any, colour: Any, dpi: float) -> _Stamp:
    width, height, descent = map(math.ceil, _measure(text, font, is_math, dpi))
    # The ink of a slanted letter reaches beyond the box that is measured.
    margin = math.ceil(font.get_size_in_points() * dpi / 72 / 3)
    renderer: Any = RendererAgg(width + 2 * margin, height + 2 * margin, dpi)  # type: ignore[no-untyped-call]
    renderer.mathtext_parser = _measurer(dpi).mathtext_parser
    (pen := renderer.new_gc()).set_foreground(colour)
    renderer.draw_text(pen, margin, margin + height - descent, text, font, 0, is_math)
    return _Stamp(np.asarray(renderer.buffer_rgba())[::-1].copy(), margin, margin + descent)


@lru_cache(maxsize=4)
def _measurer(dpi: float) -> Any:
    return RendererAgg(1, 1, dpi)  # type: ignore[no-untyped-call]


@lru_cache(maxsize=4096)
def _measure(text: str, font: FontProperties, is_math: Any, dpi: float) -> Any:
    return _measurer(dpi).get_text_width_height_descent(text, font, is_math)
