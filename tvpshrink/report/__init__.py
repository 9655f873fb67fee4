"""Results as people and scripts read them."""

from tvpshrink.report.formats import FORMATS, render, show, write

__all__ = ["FORMATS", "render", "show", "write"]
