"""Turn pages into the contents of files, here or in several processes.

A page is drawn where the results are open. Laying it out and painting it take longer, and need
nothing but the figure, which a worker gets by pickle. So forked and spawned workers act alike.
"""

import gc
import io
import multiprocessing
import pickle
from collections import deque
from collections.abc import Generator, Iterable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from dataclasses import dataclass
from functools import cache, partial

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from tvpshrink.errors import TvpshrinkError
from tvpshrink.report.figures.placing import place_panels
from tvpshrink.report.figures.style import journal_style
from tvpshrink.runs.engine import pools

# Without a date in it, the same figure is the same file.
_METADATA = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}
FORMATS = ("png", *_METADATA)

_REPORT_DPI = 200
# Of zlib's levels 1 to 9. The usual 6 takes twice as long, for files that are a little smaller.
_COMPRESSION = 3
# One process draws pages about as fast as this many paint them.
_MOST_WORKERS = 3
_PAGES_A_WORKER = 2
_PAGES_A_COLLECTION = 8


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


def render_pages(
    figures: Iterable[Figure], count: int, wanted: Wanted, jobs: int
) -> Generator[Rendered, None, None]:
    """Each of `count` figures in turn, of which only a few are in memory at a time."""
    workers = min(jobs, _MOST_WORKERS, count // _PAGES_A_WORKER)
    figures = _collecting(figures)
    # A worker of someone else's multiprocessing pool may not have children.
    if workers < 2 or multiprocessing.current_process().daemon:
        yield from (render(figure, wanted) for figure in figures)
        return
    pool = ProcessPoolExecutor(workers, pools.CONTEXT, _start_worker)
    waiting = deque[Future[Rendered]]()
    try:
        for figure in figures:
            waiting.append(pool.submit(_render_pickled, pickle.dumps(figure), wanted))
            if len(waiting) > _PAGES_A_WORKER * workers:
                yield waiting.popleft().result()
        yield from (future.result() for future in waiting)
    except BrokenExecutor:
        raise TvpshrinkError(
            "A process that painted figures was killed. If memory ran out, use --jobs 1 or a "
            "lower --dpi."
        ) from None
    finally:
        pool.shutdown(cancel_futures=True)


def render(figure: Figure, wanted: Wanted) -> Rendered:
    """Lay a page out for good, and paint it."""
    notices: list[str] = []
    with journal_style(notices):
        figure.set_dpi(wanted.dpi)
        place_panels(figure)
        paint = cache(partial(_paint, figure))
        contents = {
            format: _png(paint(wanted.dpi), wanted.dpi)
            if format == "png"
            else _vector(figure, format, wanted.dpi)
            for format in wanted.formats
        }
        image = _png(_with_palette(paint(_REPORT_DPI)), _REPORT_DPI) if wanted.for_report else None
    return Rendered(contents, image, notices)


def _paint(figure: Figure, dpi: int) -> Image.Image:
    figure.set_dpi(dpi)
    canvas = FigureCanvasAgg(figure)
    pixels, size = canvas.print_to_buffer()  # type: ignore[no-untyped-call]
    # A page that was left to Matplotlib's layout now has one, and once is enough.
    figure.set_layout_engine(None)
    return Image.frombuffer("RGBA", size, pixels).convert("RGB")


def _png(image: Image.Image, dpi: int) -> bytes:
    image.save(buffer := io.BytesIO(), "png", dpi=(dpi, dpi), compress_level=_COMPRESSION)
    return buffer.getvalue()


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


def _collecting(figures: Iterable[Figure]) -> Iterator[Figure]:
    """A figure refers to itself, so only the garbage collector frees it."""
    for number, figure in enumerate(figures, 1):
        yield figure
        if not number % _PAGES_A_COLLECTION:
            gc.collect()


def _start_worker() -> None:
    pools.become_worker()
    # What is loaded by now is no garbage, and searching it after every page would be slow.
    gc.freeze()


def _render_pickled(figure: bytes, wanted: Wanted) -> Rendered:
    gc.collect()
    return render(pickle.loads(figure), wanted)
