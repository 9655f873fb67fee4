"""Choose the charts, draw them a page at a time, and write the files and the report."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from matplotlib.figure import Figure

from tvpshrink.config import suggest
from tvpshrink.errors import InputError
from tvpshrink.report.figures.chart import Chart, Unavailable
from tvpshrink.report.figures.choice import Choice
from tvpshrink.report.figures.destination import Destination, write
from tvpshrink.report.figures.kinds import KINDS, Kind
from tvpshrink.report.figures.page import Layout, draw_page, encode, journal_style
from tvpshrink.report.figures.subject import Subject
from tvpshrink.report.html import Illustration, report_pieces

_REPORT_DPI = 200


@dataclass(frozen=True)
class Gallery:
    """The `files` that were written or, without an output, the `figures` by name.

    `notes` say which pages were left out.
    """

    files: list[Path] = field(default_factory=list)
    figures: dict[str, Figure] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def draw_gallery(
    subject: Subject,
    names: Sequence[str],
    choice: Choice,
    layout: Layout,
    destination: Destination | None,
) -> Gallery:
    """Draw the kinds that are named, or the usual ones. Only one page is in memory at a time."""
    single = destination and destination.single
    if single and len(names) != 1:
        raise InputError(f"{single} can hold one figure. Name one --kind, or a folder as output.")
    gallery, illustrations, warnings = Gallery(), [], list(subject.summary.warnings)
    with journal_style(warnings):
        for name, (kind, chart) in _charts(subject, names, choice).items():
            pages = layout.pages(chart)
            most = 1 if single else layout.most_pages or (None if names else kind.pages)
            shown = Illustration(name, kind.title, kind.section, chart.caption, len(pages), [])
            for number, panels in enumerate(pages[:most], 1):
                figure, page = draw_page(chart, panels, layout), f"{name}-{number}"
                page = page if number > 1 else name
                if not destination:
                    gallery.figures[page] = figure
                elif image := _save(figure, page, layout, destination, gallery.files):
                    shown.pages.append((image, [*{each.title: 0 for each in panels if each.title}]))
            illustrations.append(shown)
            if most and most < len(pages):
                remedy = (
                    "A folder as output holds them all."
                    if single
                    else f"--kind {name} draws them all."
                )
                gallery.notes.append(f"{name}: Drew {most} of {len(pages):,} pages. {remedy}")
    gallery.warnings.extend(dict.fromkeys([*warnings, *subject.warnings()]))
    if destination and destination.report:
        # Last, so that Make can take it to mean that every figure is there.
        pieces = report_pieces(subject.summary, gallery.warnings, illustrations, subject.results)
        encoded = (piece.encode(errors="backslashreplace") for piece in pieces)
        gallery.files.append(write(destination.report, encoded))
    return gallery


def _charts(
    subject: Subject, names: Sequence[str], choice: Choice
) -> dict[str, tuple[Kind, Chart]]:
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
            chart = kinds[name].chart(subject.material, choice)
            if not chart.panels:
                raise Unavailable(
                    "The model, or the part that was chosen, has nothing of the kind."
                )
            charts[name] = kinds[name], chart
        except Unavailable as reason:
            if names:
                raise InputError(f"--kind {name}: {reason}") from None
    return charts


def _save(
    figure: Figure, page: str, layout: Layout, destination: Destination, files: list[Path]
) -> bytes | None:
    """Write a page in every format, and return the image for the report if there is one."""
    contents = {format: encode(figure, format, layout.dpi) for format in destination.formats}
    files += [write(destination.path(page, format), [each]) for format, each in contents.items()]
    image = None
    if destination.report:
        is_at_hand = "png" in contents and layout.dpi == _REPORT_DPI
        image = contents["png"] if is_at_hand else encode(figure, "png", _REPORT_DPI)
    # A figure refers to itself, and would otherwise wait for the garbage collector.
    figure.clear()
    return image
