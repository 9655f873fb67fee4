"""One page of HTML that holds its own figures and styles, and needs no script or network."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import yaml

from tvpshrink import __version__
from tvpshrink.analysis.design import describe_design
from tvpshrink.analysis.tables import ResultTable, Summary
from tvpshrink.config import Config
from tvpshrink.report.templates import template
from tvpshrink.store import FitResult, Result

_SECTIONS = (
    *("Verdicts", "Ranking", "Accuracy", "Paths", "Dynamics", "System", "Calibration"),
    *("Diagnostics", "Posterior", "Prior", "Data", "Config"),
)
_TABLES = {
    **dict.fromkeys(["verdicts", "verdicts_by_file", "equations", "reliability"], "Verdicts"),
    **dict.fromkeys(["ranking", "scores"], "Ranking"),
    "means_by_file": "Posterior",
    "forecasts": "Calibration",
    **dict.fromkeys(["accuracy", "relative", "subperiods"], "Accuracy"),
}
_MOST_ROWS_OPEN, _MOST_ROWS = 45, 3000


@dataclass(frozen=True)
class Illustration:
    """One figure: its pages as PNG with the titles of their panels, and a word on the `rest`."""

    title: str
    section: str
    caption: str
    pages: list[tuple[bytes, list[str]]]
    rest: str
    tables: Sequence[ResultTable] = ()


@dataclass
class _Section:
    notes: list[str] = field(default_factory=list)
    tables: list[ResultTable] = field(default_factory=list)
    figures: list[Illustration] = field(default_factory=list)
    results: Sequence[Result] = ()


def report_pieces(
    summary: Summary,
    warnings: Sequence[str],
    figures: Sequence[Illustration],
    results: Sequence[Result],
) -> Iterator[str]:
    """The report, piece by piece: the answer first, then the evidence, the data and the config."""
    sections = {name: _Section() for name in _SECTIONS}
    for table in summary.tables:
        if len(table.data):
            sections[_TABLES.get(table.name, "Diagnostics")].tables.append(table)
    is_system = any(len(r.model.responses) > 1 for r in results if isinstance(r, FitResult))
    for figure in figures:
        # One equation has impulse responses too, if it has lags of its response.
        name = "Dynamics" if figure.section == "System" and not is_system else figure.section
        sections[name].figures.append(figure)
        sections[name].tables.extend(figure.tables)
    _describe_data(sections["Data"], results)
    sections["Config"].results = results

    return template("report.jinja", prose=_prose, changes=_changes).generate(
        summary=summary,
        warnings=warnings,
        sections={name: each for name, each in sections.items() if each != _Section()},
        most_rows_open=_MOST_ROWS_OPEN,
        most_rows=_MOST_ROWS,
        version=__version__,
    )


def _describe_data(section: _Section, results: Sequence[Result]) -> None:
    """What each run read. Whatever runs have in common is said once."""
    notes, seen = [], set()
    for result in results:
        if isinstance(result, FitResult):
            design = describe_design(result.model)
            notes += [design.title, *design.notes]
            for table in design.tables:
                if (content := repr([table.values(name) for name in table.names])) not in seen:
                    section.tables.append(table)
                    seen.add(content)
        elif read := result.table:
            notes += [f"Data: {read.source}", *read.notes]
            notes += read.dropped
    section.notes = list(dict.fromkeys(notes))


def _changes(config: Config) -> str:
    """The type of prior and the settings that are not defaults, as YAML."""
    tree = config.model_dump(mode="json", exclude_defaults=True)
    tree["prior"] = {"type": config.prior.type, **tree.get("prior", {})}
    tree = {name: tree[name] for name in Config.model_fields if name in tree}
    return yaml.safe_dump(tree, sort_keys=False, allow_unicode=True, default_flow_style=None)


def _prose(notes: Sequence[str]) -> str:
    """The notes, without those on how to print tables that the page already holds."""
    return " ".join(note for note in notes if "--table" not in note and "--detail" not in note)
