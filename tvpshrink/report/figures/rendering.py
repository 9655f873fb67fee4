"""Lay a page out, and turn it into the contents of files."""

import io
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, partial

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from tvpshrink.report.figures.painter import Painter
from tvpshrink.report.figures.placing import place_panels
from tvpshrink.report.figures.png import encode_png
from tvpshrink.report.figures.style import journal_style

# Without a date in it, the same figure is the same file.
_METADATA = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}
FORMATS = ("png", *_METADATA)

_REPORT_DPI = 200


@dataclass(frozen=True)
class Wanted:
    """What to make of each page: files in some formats, and maybe an image for the report."""

    formats: Sequence[str]
    dpi: int
    for_report: bool


@dataclass(frozen=True)
class Rendered:
    """A page's `contents` by format, its `image` for the report, and any complaints."""

    contents: dict[str, bytes]
    image: bytes | None
    notices: list[str]


def render(figure: Figure, wanted: Wanted) -> Rendered:
    """Lay a page out for good, and paint it."""
    notices: list[str] = []
    with journal_style(notices):
        figure.set_dpi(wanted.dpi)
        place_panels(figure)
        paint = cache(partial(_paint, figure))
        contents = {
            format: encode_png(paint(wanted.dpi), wanted.dpi)
            if format == "png"
            else _vector(figure, format, wanted.dpi)
            for format in wanted.formats
        }
        image = None
        if wanted.for_report:
            image = encode_png(_with_palette(paint(_REPORT_DPI)), _REPORT_DPI)
    return Rendered(contents, image, notices)


def _paint(figure: Figure, dpi: int) -> Image.Image:
    figure.set_dpi(dpi)
    size = FigureCanvasAgg(figure).get_width_height()
    figure.draw(painter := Painter(*size, dpi))
    # A page that was left to Matplotlib's layout now has one, and once is enough.
    figure.set_layout_engine(None)
    pixels = painter.buffer_rgba()  # type: ignore[no-untyped-call]
    return Image.frombytes("RGB", size, pixels, "raw", "RGBX")


def _vector(figure: Figure, format: str, dpi: int) -> bytes:
    figure.savefig(buffer := io.BytesIO(), format=format, dpi=dpi, metadata=_METADATA[format])
    figure.set_layout_engine(None)
    return buffer.getvalue()


def _with_palette(image: Image.Image) -> Image.Image:
    """The image in 256 colours, which makes its file a third of the size."""
    image = image.quantize(method=Image.Quantize.FASTOCTREE)
    # Like colours are averaged, which would leave the paper a little grey.
    palette = np.reshape(image.getpalette() or [], (-1, 3))
    palette[palette.min(axis=1) >= 252] = 255
    image.putpalette(palette.ravel().tolist())
    return image
