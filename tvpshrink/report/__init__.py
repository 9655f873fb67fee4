"""Results as people and scripts read them."""

from tvpshrink.report.formats import FORMATS, render, show, show_warnings

__all__ = ["FORMATS", "render", "show", "show_warnings"]
