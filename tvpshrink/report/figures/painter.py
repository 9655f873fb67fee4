"""Matplotlib's raster renderer, with a memory for texts that outlasts a page.

Each of its renderers measures every label and parses every formula anew, though pages repeat most.
"""

from functools import lru_cache
from typing import Any

from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.font_manager import FontProperties


class Painter(RendererAgg):
    """For pages in `journal_style`, since what it remembers depends on the style."""

    def __init__(self, width: int, height: int, dpi: float) -> None:
        super().__init__(width, height, dpi)  # type: ignore[no-untyped-call]
        self.mathtext_parser = _measurer(dpi).mathtext_parser

    def get_text_width_height_descent(self, s: str, prop: FontProperties, ismath: Any) -> Any:
        return _measure(s, prop.copy(), ismath, self.dpi)


@lru_cache(maxsize=4)
def _measurer(dpi: float) -> Any:
    return RendererAgg(1, 1, dpi)  # type: ignore[no-untyped-call]


@lru_cache(maxsize=4096)
def _measure(text: str, font: FontProperties, is_math: Any, dpi: float) -> Any:
    return _measurer(dpi).get_text_width_height_descent(text, font, is_math)
