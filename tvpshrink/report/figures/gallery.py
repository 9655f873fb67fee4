"""Choose the charts, draw them a page at a time, and write the files and the report."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import NamedTuple

from matplotlib.figure import Figure

from tvpshrink.config import suggest
from tvpshrink.errors import InputError
from tvpshrink.notebooks import ShowsItself
from tvpshrink.report.figures.chart import Chart, Panel, Unavailable
from tvpshrink.report.figures.destination import Destination, page_name
from tvpshrink.report.figures.kinds import kinds_for
from tvpshrink.report.figures.options import PlotOptions
from tvpshrink.report.figures.page import PageLayout, draw_page
from tvpshrink.report.figures.rendering import Wanted
from tvpshrink.report.figures.style import journal_style, picture
from tvpshrink.report.figures.subject import Subject
from tvpshrink.report.figures.workers import Drawn, render_pages
from tvpshrink.report.html import Illustration, report_pieces


@dataclass(frozen=True)
class Gallery(ShowsItself):
    """The `files` that were written or, without an output, the `figures` by name.

    `notes` say which pages were left out.
    """

    files: list[Path] = field(default_factory=list)
    figures: dict[str, Figure] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def pictures(self) -> dict[str, bytes]:
        """Each figure as a PNG, by name: as it now is, or as it was written in that format."""
        written = [path for path in self.files if path.suffix == ".png" and path.is_file()]
        pictures = {name: picture(figure) for name, figure in self.figures.items()}
        return pictures | {path.stem: path.read_bytes() for path in written}


class _Sheet(NamedTuple):
    """A page that is yet to be drawn, and the `illustration` of the report that it belongs to."""

    name: str
    chart: Chart
    panels: Sequence[Panel]
    illustration: Illustration


def draw_gallery(
    subject: Subject,
    names: Sequence[str],
    options: PlotOptions,
    layout: PageLayout,
    destination: Destination | None,
    jobs: int = 1,
) -> Gallery:
    """Draw the kinds that are named, or the usual ones, and have `jobs` processes paint them."""
    single = destination and destination.single
    if single and len(names) != 1:
        raise InputError(f"{single} can hold one figure. Name one --kind, or a folder as output.")
    gallery = Gallery(destination.files if destination else [])
    illustrations, warnings = [], list(subject.summary.warnings)
    with journal_style(warnings):
        sheets: list[_Sheet] = []
        for name, chart in _charts(subject, names, options).items():
            kind, pages = kinds_for(subject.kind)[name], layout.pages(chart)
            most = 1 if single else layout.most_pages or (None if names else kind.pages)
            if destination:
                destination.remove_further_pages(name, len(pages[:most]))
            rest = _rest(name, len(pages), most, is_single=bool(single))
            gallery.notes.extend([f"{name}: {rest}"] if rest else [])
            shown = Illustration(kind.title, kind.section, chart.caption, [], rest, chart.tables)
            illustrations.append(shown)
            sheets += [
                _Sheet(page_name(name, number), chart, panels, shown)
                for number, panels in enumerate(pages[:most], 1)
            ]
        if destination:
            warnings += _write(subject, sheets, layout, destination, jobs)
        else:
            gallery.figures.update({s.name: draw_page(s.chart, s.panels, layout) for s in sheets})
    gallery.warnings.extend(dict.fromkeys([*warnings, *subject.warnings()]))
    if destination and destination.report:
        # Last, so that Make can take it to mean that every figure is there.
        pieces = report_pieces(subject.summary, gallery.warnings, illustrations, subject.results)
        destination.write(destination.report, (p.encode(errors="backslashreplace") for p in pieces))
    return gallery


def _write(
    subject: Subject,
    sheets: Sequence[_Sheet],
    layout: PageLayout,
    destination: Destination,
    jobs: int,
) -> list[str]:
    """Write the pages in order, add them to their illustrations, and return any complaints."""

    def draw(sheet: _Sheet) -> Drawn:
        """Its warnings go with it, since it may be drawn in another process."""
        warnings: list[str] = []
        with journal_style(warnings):
            figure = draw_page(sheet.chart, sheet.panels, layout)
        return figure, [*warnings, *subject.warnings()]

    drawings = [partial(draw, sheet) for sheet in sheets]
    wanted, notices = Wanted(destination.formats, layout.dpi, bool(destination.report)), []
    with closing(render_pages(drawings, wanted, jobs)) as pages:
        for sheet, page in zip(sheets, pages, strict=True):
            destination.save(sheet.name, page.contents)
            notices += page.notices
            if page.image:
                titles = dict.fromkeys(panel.title for panel in sheet.panels if panel.title)
                sheet.illustration.pages.append((page.image, list(titles)))
    return notices


def _rest(name: str, pages: int, most: int | None, *, is_single: bool) -> str:
    """How to get the pages that were left out, if any were."""
    if most is None or pages <= most:
        return ""
    remedy = "A folder as output gets" if is_single else f"--kind {name} alone draws"
    return f"Drew {most:,} of {pages:,} pages. {remedy} them all."


def _charts(subject: Subject, names: Sequence[str], options: PlotOptions) -> dict[str, Chart]:
    """All charts are made before any is drawn, so that bad input leaves no half-filled folder."""
    kinds, charts = kinds_for(subject.kind), {}
    for name in names:
        if name not in kinds:
            hint = suggest(name, kinds)
            if name in kinds_for("prior"):
                hint = "The prior is drawn without a file."
            raise InputError(f"--kind: There is no {name!r} for {subject.holding}. {hint}")
    if subject.material is None:
        if names:
            raise InputError(f"There is nothing to draw yet. {' '.join(subject.summary.warnings)}")
        return {}
    for name in names or [name for name, kind in kinds.items() if kind.usual(subject.material)]:
        try:
            chart = kinds[name].chart(subject.material, options)
            if not chart.panels:
                raise Unavailable("The chosen part of the model has nothing to show.")
            charts[name] = chart
        except Unavailable as reason:
            if names:
                raise InputError(f"--kind {name}: {reason}") from None
    return charts
