"""Draw and paint pages, here or in several processes.

Drawing needs the open results, which a forked worker has too. A spawned one has not, so its pages
are drawn here, and it gets them by pickle to lay them out and paint them.
"""

import gc
import multiprocessing
import pickle
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, replace

from matplotlib.figure import Figure

from tvpshrink.errors import TvpshrinkError
from tvpshrink.report.figures.rendering import Rendered, Wanted, render
from tvpshrink.runs.engine import pools

# Each works out for itself whatever its pages share with those of the others, and keeps that.
_MOST_WORKERS = 3
_PAGES_A_WORKER = 2
_PAGES_A_COLLECTION = 4

Drawn = tuple[Figure, list[str]]
"""A page, and the warnings that have come up in drawing it."""


@dataclass(eq=False)
class _Press:
    """Makes pages, and frees them: a figure refers to itself, so only a collection does that."""

    pages: Sequence[Callable[[], Drawn]]
    wanted: Wanted
    made: int = 0

    def draw(self, number: int) -> Drawn:
        self._tidy()
        return self.pages[number]()

    def paint(self, drawn: Drawn) -> Rendered:
        figure, warnings = drawn
        page = render(figure, self.wanted)
        return replace(page, notices=[*warnings, *page.notices])

    def unpickle(self, content: bytes) -> Drawn:
        self._tidy()
        drawn: Drawn = pickle.loads(content)
        return drawn

    def _tidy(self) -> None:
        self.made += 1
        if not self.made % _PAGES_A_COLLECTION:
            gc.collect()


_press: _Press  # that of a worker


def render_pages(
    pages: Sequence[Callable[[], Drawn]], wanted: Wanted, jobs: int
) -> Generator[Rendered, None, None]:
    """Each page in turn, of which only a few are in memory at a time."""
    press, workers = _Press(pages, wanted), min(jobs, _MOST_WORKERS, len(pages) // _PAGES_A_WORKER)
    with _sparing_the_collector():
        # A worker of someone else's multiprocessing pool may not have children.
        if workers < 2 or multiprocessing.current_process().daemon:
            yield from (press.paint(press.draw(number)) for number in range(len(pages)))
        else:
            yield from _in_workers(press, workers)


def _in_workers(press: _Press, workers: int) -> Iterator[Rendered]:
    is_forked = pools.CONTEXT.get_start_method() == "fork"
    theirs = press if is_forked else replace(press, pages=())
    pool = ProcessPoolExecutor(workers, pools.CONTEXT, _start_worker, (theirs,))
    waiting = deque[Future[Rendered]]()
    try:
        for number in range(len(press.pages)):
            if is_forked:
                waiting.append(pool.submit(_draw_and_paint, number))
            else:
                waiting.append(pool.submit(_paint_pickled, pickle.dumps(press.draw(number))))
            if len(waiting) > 2 * _PAGES_A_WORKER * workers:
                yield waiting.popleft().result()
        yield from (future.result() for future in waiting)
    except BrokenExecutor:
        raise TvpshrinkError(
            "A process that painted figures was killed. If memory ran out, use --jobs 1 or a "
            "lower --dpi."
        ) from None
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def _sparing_the_collector() -> Iterator[None]:
    """What is loaded by now is no garbage, and to search it takes as long as to paint a page."""
    gc.freeze()
    try:
        yield
    finally:
        gc.unfreeze()


def _start_worker(press: _Press) -> None:
    global _press
    _press = press
    pools.become_worker()
    gc.freeze()


def _draw_and_paint(number: int) -> Rendered:
    return _press.paint(_press.draw(number))


def _paint_pickled(content: bytes) -> Rendered:
    return _press.paint(_press.unpickle(content))
