"""Choose the charts, draw them a page at a time, and write the files and the report."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from matplotlib.figure import Figure

from tvpshrink.config import suggest
from tvpshrink.errors import InputError
from tvpshrink.notebooks import ShowsItself
from tvpshrink.report.figures.chart import Chart, Unavailable
from tvpshrink.report.figures.destination import Destination, page_name
from tvpshrink.report.figures.kinds import KINDS
from tvpshrink.report.figures.options import PlotOptions
from tvpshrink.report.figures.page import PageLayout, draw_page, journal_style, picture
from tvpshrink.report.figures.subject import Subject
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


def draw_gallery(
    subject: Subject,
    names: Sequence[str],
    options: PlotOptions,
    layout: PageLayout,
    destination: Destination | None,
) -> Gallery:
    """Draw the kinds that are named, or the usual ones. Only one page is in memory at a time."""
    single = destination and destination.single
    if single and len(names) != 1:
        raise InputError(f"{single} can hold one figure. Name one --kind, or a folder as output.")
    gallery = Gallery(destination.files if destination else [])
    illustrations, warnings = [], list(subject.summary.warnings)
    with journal_style(warnings):
        for name, chart in _charts(subject, names, options).items():
            kind, pages = KINDS[subject.kind][name], layout.pages(chart)
            most = 1 if single else layout.most_pages or (None if names else kind.pages)
            if destination:
                destination.remove_further_pages(name, len(pages[:most]))
            images = []
            for number, panels in enumerate(pages[:most], 1):
                figure = draw_page(chart, panels, layout)
                page = page_name(name, number)
                if not destination:
                    gallery.figures[page] = figure
                    continue
                if image := destination.save(figure, page, layout.dpi):
                    images.append((image, [*dict.fromkeys(p.title for p in panels if p.title)]))
                # A figure refers to itself, and would otherwise wait for the garbage collector.
                figure.clear()
            rest = _rest(name, len(pages), most, is_single=bool(single))
            gallery.notes.extend([f"{name}: {rest}"] if rest else [])
            illustrations.append(
                Illustration(kind.title, kind.section, chart.caption, images, rest, chart.tables)
            )
    gallery.warnings.extend(dict.fromkeys([*warnings, *subject.warnings()]))
    if destination and destination.report:
        # Last, so that Make can take it to mean that every figure is there.
        pieces = report_pieces(subject.summary, gallery.warnings, illustrations, subject.results)
        destination.write(destination.report, (p.encode(errors="backslashreplace") for p in pieces))
    return gallery


def _rest(name: str, pages: int, most: int | None, *, is_single: bool) -> str:
    """How to get the pages that were left out, if any were."""
    if most is None or pages <= most:
        return ""
    remedy = "A folder as output gets" if is_single else f"--kind {name} alone draws"
    return f"Drew {most:,} of {pages:,} pages. {remedy} them all."


def _charts(subject: Subject, names: Sequence[str], options: PlotOptions) -> dict[str, Chart]:
    """All charts are made before any is drawn, so that bad input leaves no half-filled folder."""
    kinds, charts = KINDS[subject.kind], {}
    for name in names:
        if name not in kinds:
            hint = suggest(name, kinds)
            if name in KINDS["prior"]:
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
