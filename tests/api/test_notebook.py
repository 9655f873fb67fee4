"""What a user sees in a notebook, run in a real Jupyter kernel."""

import base64
import io
import os
import re
import sys
from pathlib import Path

import pytest
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import KernelManager
from PIL import Image

import tvpshrink

SETUP = """
import numpy as np, pandas as pd, tvpshrink
values = np.random.default_rng(0).standard_normal((40, 2))
frame = pd.DataFrame(values, pd.date_range("2000", periods=40, freq="QE"), ["y", "<b>$x$"])
config = {"model": {"horizon": 1}, "mcmc": {"chains": 2, "burnin": 20, "draws": 60, "seed": 1}}
run = tvpshrink.fit(config, data=frame, jobs=2)
"""


@pytest.fixture(scope="module")
def cell(tmp_path_factory):
    """Run some code, and return what it displays by MIME type, or the `error` that it raises."""
    folder = tmp_path_factory.mktemp("notebook")
    # With no folder of kernels to look in, the one of this interpreter is taken.
    manager = KernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    manager.connection_file = str(folder / "kernel.json")
    paths = os.pathsep.join([str(Path(tvpshrink.__file__).parents[1]), *sys.path])
    settings = {"PYTHONPATH": paths, "IPYTHONDIR": str(folder)}
    manager.start_kernel(cwd=folder, env=os.environ | settings)
    client = manager.client()

    def run(code):
        shown = {}

        def collect(message):
            content = message["content"]
            shown.update(content.get("data", {}))
            if message["msg_type"] == "error":
                shown["error"] = content["evalue"]

        client.execute_interactive(code, output_hook=collect, timeout=300)
        return shown

    try:
        client.start_channels()
        client.wait_for_ready(timeout=300)
        assert "error" not in run(SETUP)
        yield run
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


def picture(text):
    return Image.open(io.BytesIO(base64.b64decode(text)))


def test_a_result_shows_its_warnings_and_verdicts_with_names_as_text(cell):
    html = cell("run")["text/html"]
    assert html.index("not converged") < html.index("Verdicts") < html.index("Parameters")
    assert "<td>&lt;b&gt;$x$</td>" in html
    assert "units=&#39;original&#39; undoes that" in html
    assert " --" not in html


def test_a_long_table_shows_its_start_and_a_forecast_its_quantiles(cell):
    html = cell("tvpshrink.summarize(run, table='paths')")["text/html"]
    assert (html.count("<tr>"), "of 78 rows" in html) == (13, True)
    assert "97.5%" in cell("tvpshrink.forecast(run)")["text/html"]


@pytest.mark.parametrize("output", [None, "figures"])
def test_a_gallery_shows_its_pictures(cell, output):
    html = cell(f"tvpshrink.plot(run, kinds=['verdicts', 'errors'], output={output!r})")[
        "text/html"
    ]
    pictures = [*map(picture, re.findall(r"base64,([^\"]+)", html))]
    assert [each.width > 900 for each in pictures] == [True, True]


def test_a_figure_shows_itself_with_the_shading_that_was_added(cell):
    shown = cell(
        "figure = tvpshrink.plot(run, kinds='paths').figures['paths']\n"
        "figure.axes[0].axvspan(frame.index[8], frame.index[16], color='#ff0000')\n"
        "figure"
    )
    image = picture(shown["image/png"]).convert("RGB")
    share = {colour: n for n, colour in image.getcolors(10**6)}[255, 0, 0] / image.width
    assert 0.03 < share / image.height < 0.1


def test_a_closed_result_falls_back_on_its_text(cell):
    shown = cell("closed = tvpshrink.open_result(run.path)\nclosed.close()\nclosed")
    assert list(shown) == ["text/plain"]


def test_errors_speak_of_keywords(cell):
    assert cell("tvpshrink.summarize(run, coefficients='w')")["error"].startswith("coefficients: ")
    assert "fit(config, data=frame)" in cell("tvpshrink.fit(config, frame)")["error"]
