"""How figures look, whatever the user's own settings of Matplotlib are."""

import io
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import matplotlib.style
from matplotlib.figure import Figure
from matplotlib.font_manager import get_font_names
from matplotlib.ticker import MaxNLocator, ScalarFormatter

_SERIF, _SANS = "STIXGeneral", "DejaVu Sans"
_FALLBACKS = ("Noto Sans CJK SC", "Arial Unicode MS", "Microsoft YaHei")
_SCREEN_DPI = 100


@contextmanager
def journal_style(notices: list[str]) -> Iterator[None]:
    """Draw in our style, and add Matplotlib's complaints to `notices`."""
    installed = set(get_font_names())
    fonts = {"font.family": [font for font in (_SERIF, _SANS, *_FALLBACKS) if font in installed]}
    style = Path(__file__).with_name("journal.mplstyle")
    with (
        matplotlib.style.context(["default", style, fonts]),
        warnings.catch_warnings(record=True) as caught,
    ):
        warnings.simplefilter("always", UserWarning)
        yield
    for each in caught:
        if "missing from font" in str(each.message):
            notices.append(
                "No font here has every character of the names, so figures show boxes for some. "
                f"Install {_FALLBACKS[0]}, or give the terms another `name`."
            )
        elif "constrained_layout" in str(each.message):
            notices.append("Some panels have no room for their labels. Raise --width.")
        else:
            warnings.warn_explicit(each.message, each.category, each.filename, each.lineno)


def name_fonts() -> list[str]:
    """The fonts of users' names. They have no serifs, with which the lag _l1 looks like _11."""
    return [font for font in matplotlib.rcParams["font.family"] if font != _SERIF]


class RoundLocator(MaxNLocator):
    """Round ticks, without those just beyond the limits, which cost as much as those in view."""

    def __init__(self, bins: int, *, integer: bool = False) -> None:
        super().__init__(
            bins, steps=[1, 2, 5, 10], integer=integer, min_n_ticks=2 if integer else 3
        )

    def tick_values(self, vmin: float, vmax: float) -> Sequence[float]:
        """The ticks from one limit to the other."""
        slack = 1e-9 * abs(vmax - vmin)
        low, high = min(vmin, vmax) - slack, max(vmin, vmax) + slack
        return [tick for tick in super().tick_values(vmin, vmax) if low <= tick <= high]


class NumberFormatter(ScalarFormatter):
    """Ticks in plain text, which is drawn far sooner than TeX; only a power of ten is in TeX."""

    def get_offset(self) -> str:
        """The common factor of the ticks, if there is one."""
        exponent = super().get_offset().partition("e")[2].replace("\N{MINUS SIGN}", "-")
        return rf"$\times 10^{{{exponent}}}$" if exponent else ""


class Page(Figure):
    """A figure that a notebook shows although pyplot does not know of it."""

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        return picture(self), {"width": round(_SCREEN_DPI * self.get_figwidth())}


def picture(figure: Figure) -> bytes:
    """A PNG for a screen. The figure may still be changed afterwards."""
    with journal_style([]):
        figure.savefig(buffer := io.BytesIO(), format="png", dpi=1.5 * _SCREEN_DPI)
    return buffer.getvalue()
