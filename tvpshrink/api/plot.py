"""Figures and a report from result files of any kind."""

import math
import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from tvpshrink.analysis.forecast import Forecast
from tvpshrink.analysis.request import Request
from tvpshrink.api.forecast import forecast_paths
from tvpshrink.api.sources import Source, opened, several, text, texts
from tvpshrink.errors import InputError
from tvpshrink.keywords import naming_keywords
from tvpshrink.predict.given import Scenario
from tvpshrink.report.figures import subject
from tvpshrink.report.figures.chart import Unavailable
from tvpshrink.report.figures.destination import Destination
from tvpshrink.report.figures.gallery import Gallery, draw_gallery
from tvpshrink.report.figures.options import PlotOptions
from tvpshrink.report.figures.page import PageLayout
from tvpshrink.runs import default_jobs
from tvpshrink.store import FitResult

if TYPE_CHECKING:
    import pandas as pd


@naming_keywords
def plot(
    *sources: Source,
    output: str | os.PathLike[str] | None = None,
    kinds: Sequence[str] = (),
    formats: Sequence[str] = (),
    report: bool = True,
    labels: Sequence[str] = (),
    side_by_side: bool = False,
    equations: Sequence[str] = (),
    coefficients: Sequence[str] = (),
    parameters: Sequence[str] = (),
    variants: Sequence[str] = (),
    rival: str | None = None,
    combinations: Sequence[str] = (),
    bands: Sequence[float] = (),
    at: Sequence[str] = (),
    start: str | int | None = None,
    end: str | int | None = None,
    units: str | None = None,
    steps: int | None = None,
    unit_shocks: bool = False,
    shocks: Sequence[str] = (),
    cumulative: bool = False,
    identification: str | None = None,
    signs: Sequence[str] = (),
    rotations: int = Request.rotations,
    measures: Sequence[str] = (),
    future: "str | os.PathLike[str] | pd.DataFrame | None" = None,
    scenario: Scenario | None = None,
    a_xi: Sequence[float] = (),
    c_xi: float = math.inf,
    kappa2: Sequence[float] = (),
    width: float = PageLayout.width,
    height: float = PageLayout.height,
    columns: int | None = None,
    pages: int | None = None,
    dpi: int = PageLayout.dpi,
    jobs: int | None = 1,
    announce: Callable[[Path], object] | None = None,
) -> Gallery:
    """Draw a result, several of one kind over each other, or without any, the prior.

    `output` is a folder, or one file that ends in .png, .pdf, .svg or .html. Without it nothing is
    written, and `figures` holds Matplotlib's figures by name. `announce` is called with each file
    as it is written. `jobs` processes paint the files; None is as many as there are cores. The
    other options are those of the command: see docs/figures.md.
    """
    options = PlotOptions(
        equations=texts(equations),
        coefficients=texts(coefficients),
        parameters=texts(parameters),
        variants=texts(variants),
        rival=rival,
        labels=texts(labels),
        combinations=texts(combinations),
        bands=several(bands),
        at=texts(at),
        start=None if start is None else text(start),
        end=None if end is None else text(end),
        units=units,
        steps=steps,
        unit_shocks=unit_shocks,
        shocks=texts(shocks),
        cumulative=cumulative,
        identification=identification,
        signs=texts(signs),
        rotations=rotations,
        measures=texts(measures),
        side_by_side=side_by_side,
        a_xi=several(a_xi),
        c_xi=c_xi,
        kappa2=several(kappa2),
    )
    if jobs is not None and jobs < 1:
        raise InputError(f"jobs: Expected 1 or more, not {jobs}.")
    layout = PageLayout(width, height, columns, pages, dpi)
    destination = (
        None if output is None else Destination.of(Path(output), texts(formats), report, announce)
    )

    def fan(result: FitResult) -> Forecast:
        try:
            levels = [*options.levels.values()]
            return forecast_paths(result, steps, future, scenario, quantiles=levels)
        except InputError as error:
            is_asked = future is not None or scenario is not None
            raise (error if is_asked else Unavailable(str(error))) from None

    with opened(sources) as results:
        kind = results[0].provenance.kind if results else "prior"
        drawn = subject.prepare(kind, results, options, fan)
        names = list(dict.fromkeys(texts(kinds)))
        return draw_gallery(drawn, names, options, layout, destination, jobs or default_jobs())
