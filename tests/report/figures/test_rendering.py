"""Pages are laid out without clashes, and come out the same in any number of processes."""

import io
import multiprocessing
import pickle
from itertools import combinations

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.font_manager import FontProperties
from PIL import Image

import tvpshrink
from tvpshrink.report.figures.painter import Painter
from tvpshrink.report.figures.placing import place_panels
from tvpshrink.report.figures.rendering import Wanted, render
from tvpshrink.report.figures.style import journal_style
from tvpshrink.runs.engine import pools

KINDS = ["verdicts", "fitted", "shrinkage", "errors"]


@pytest.mark.parametrize(
    ("kind", "options"),
    [
        ("paths", {"equations": "z", "width": 3.3, "start": "2003", "end": "2003"}),
        ("changes", {"equations": "y", "at": ["2001..2003", "2005..2007"]}),
        ("impulse_responses", {"equations": ["x", "y"], "steps": 4}),
    ],
)
def test_no_label_leaves_the_page_or_meets_another_panel(var, kind, options):
    figure = pickle.loads(pickle.dumps(tvpshrink.plot(var, kinds=kind, **options).figures[kind]))
    with journal_style([]):
        assert place_panels(figure)
        renderer = FigureCanvasAgg(figure).get_renderer()
        parts = [*figure.axes, *figure.legends, *figure.texts]
        boxes = [part.get_tightbbox(renderer) for part in parts]
    assert all(figure.bbox.contains(*corner) for box in boxes for corner in box.corners())
    assert not [pair for pair in combinations(boxes, 2) if pair[0].overlaps(pair[1])]


def test_a_heat_map_is_left_to_matplotlib_and_the_reports_paper_stays_white(var):
    figure = tvpshrink.plot(var, kinds="correlation").figures["correlation"]
    assert not place_panels(figure)
    page = render(figure, Wanted(["png"], 100, for_report=True))
    file, image = (Image.open(io.BytesIO(each)) for each in (page.contents["png"], page.image))
    assert (file.width, image.width) == (650, 1300)
    assert image.convert("RGB").getpixel((0, 0)) == (255, 255, 255)


@pytest.fixture(scope="module")
def files(regression, tmp_path_factory):
    def plot(jobs):
        folder = tmp_path_factory.mktemp("figures")
        gallery = tvpshrink.plot(regression, kinds=KINDS, output=folder, jobs=jobs)
        return [(path.name, path.read_bytes()) for path in gallery.files]

    return plot(1), plot


@pytest.mark.parametrize(
    "start", sorted({"fork", "spawn"} & {*multiprocessing.get_all_start_methods()})
)
def test_workers_write_the_files_that_one_process_writes(files, start, monkeypatch):
    alone, plot = files
    monkeypatch.setattr(pools, "CONTEXT", multiprocessing.get_context(start))
    assert plot(2) == alone
    assert not multiprocessing.active_children()


@pytest.mark.parametrize(
    ("text", "is_math"),
    [("\N{MINUS SIGN}0.25", False), ("jiffy (Q)", False), (r"$\sqrt{f}$", True)],
)
def test_a_remembered_text_is_painted_as_matplotlib_paints_it(text, is_math):
    def painted(renderer):
        pen = renderer.new_gc()
        pen.set_foreground("0.35")
        for x in (20, 150):
            renderer.draw_text(pen, x, 50, text, FontProperties(style="italic"), 0, is_math)
        pixels = np.asarray(renderer.buffer_rgba(), float)
        return (255 - pixels[..., 0]) * pixels[..., 3] / 255

    with journal_style([]):
        ours, theirs = (painted(kind(300, 80, 200)) for kind in (Painter, RendererAgg))
    assert theirs.max() > 100
    assert np.abs(ours - theirs).max() <= 3
