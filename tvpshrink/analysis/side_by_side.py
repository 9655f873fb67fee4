"""Several fits in one summary: a column a fit for people, and a row a fit for scripts."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from tvpshrink.analysis.fit.tables import ESS, INEFFICIENCY, RHAT, SHOWN, parameter_labels
from tvpshrink.analysis.tables import Column, ResultTable, Summary, compact

if TYPE_CHECKING:
    import pandas as pd

_PARAMETER = ["equation", "parameter", "coefficient"]
_MOST_ROWS_SHOWN = 120
_MEANS = "Posterior means (and standard deviations)"


def file_labels(paths: Sequence[Path]) -> list[str]:
    """The shortest of the stems, names and paths that tells the files apart."""
    for labels in (
        [path.stem for path in paths],
        [path.name for path in paths],
        [*map(str, paths)],
    ):
        if len(set(labels)) == len(paths):
            return labels
    return [f"{path} ({number})" for number, path in enumerate(paths, 1)]


def stack(summaries: Mapping[str, Summary]) -> Summary:
    """The tables of the same name one below the other, with a first column `file`."""
    names = dict.fromkeys(name for summary in summaries.values() for name in summary.names)
    tables = [
        _stacked(
            {label: each.only(name).tables[0] for label, each in summaries.items() if name in each}
        )
        for name in names
    ]
    flats = {label: each.flat for label, each in summaries.items() if each.flat}
    return Summary(
        f"{len(summaries)} fits side by side",
        tables,
        {"fits": {label: each.facts for label, each in summaries.items()}},
        warnings=[
            f"{label}: {text}" for label, each in summaries.items() for text in each.warnings
        ],
        flat=_stacked(flats) if flats else None,
    )


def compare_fits(summaries: Mapping[str, Summary], *, same_data: bool) -> Summary:
    """Set the verdicts, estimates and inefficiency factors of fits beside each other."""
    stacked = stack(summaries)
    tables = [_runs(summaries)]
    if "parameters" in stacked:
        verdicts, parameters = stacked["verdicts"], stacked["parameters"]
        shown = SHOWN if f"{SHOWN}verdict" in verdicts else ""
        called = _pairs("{} {:.2f}", verdicts[f"{shown}verdict"], verdicts[f"{shown}probability"])
        means = _pairs("{} ({})", parameters["mean"].map(compact), parameters["sd"].map(compact))
        factors = parameters["inefficiency"].tolist()
        units = _units_by_file(summaries)
        tables += [
            _wide("verdicts_by_file", "Verdicts and their probabilities", verdicts, called),
            replace(_wide("means_by_file", _MEANS, parameters, means), notes=units),
            _wide("inefficiency_by_file", "Inefficiency factors", parameters, factors),
        ]
    notes = [] if same_data else ["The fits differ in their responses, dates or scaling."]
    details = [replace(table, detail=True) for table in stacked.tables]
    return replace(stacked, tables=[*tables, *details], notes=notes)


def _units_by_file(summaries: Mapping[str, Summary]) -> list[str]:
    """The note on the units: once if all fits have the same, and otherwise for each."""
    notes = {label: each.facts.get("units_note") for label, each in summaries.items()}
    notes = {label: note for label, note in notes.items() if note}
    if len(set(notes.values())) == 1:
        return [str(note) for note in set(notes.values())]
    return [f"{label}: {note}" for label, note in notes.items()]


def _pairs(template: str, first: "pd.Series", second: "pd.Series") -> list[str]:
    return [template.format(*pair) for pair in zip(first, second, strict=True)]


def _stacked(tables: Mapping[str, ResultTable]) -> ResultTable:
    import pandas as pd

    first = next(iter(tables.values()))
    frames = [table.frame.assign(file=label) for label, table in tables.items()]
    frame = pd.concat(frames, ignore_index=True)
    shown = {name: column for table in tables.values() for name, column in table.shown.items()}
    groups = [
        f"{label}, {group}" if table.group else label
        for label, table in tables.items()
        for group in (table.values(table.group) if table.group else table.frame.index)
    ]
    labels = {
        name: [text for table in tables.values() for text in table.labels[name]]
        for name in first.labels
    }
    return replace(
        first,
        data=frame[["file", *frame.columns.drop("file")]],
        notes=_common_notes(tables),
        columns=shown,
        group="heading",
        brief=None,
        labels=labels | {"heading": groups},
    )


def _common_notes(tables: Mapping[str, ResultTable]) -> list[str]:
    """The notes that all the tables have, and then each one's own, such as other units."""
    first = next(iter(tables.values()))
    common = [note for note in first.notes if all(note in each.notes for each in tables.values())]
    own = {label: [n for n in table.notes if n not in common] for label, table in tables.items()}
    return [*common, *(f"{label}: {' '.join(notes)}" for label, notes in own.items() if notes)]


def _runs(summaries: Mapping[str, Summary]) -> ResultTable:
    import pandas as pd

    facts = pd.json_normalize([{"worst": {}, **each.facts} for each in summaries.values()])
    frame = facts.reindex(columns=["prior", "errors", "sampler", "worst.ess", "worst.rhat"])
    frame = frame.rename(columns={"worst.ess": "ess", "worst.rhat": "rhat"})
    frame.insert(0, "file", list(summaries))
    frame.insert(4, "draws", facts["chains"] * facts["equation_draws"].map(max))
    frame["cpu_seconds"] = facts["cpu_seconds"]
    columns = {name: Column(name) for name in frame.columns}
    columns |= {"ess": ESS, "rhat": RHAT, "cpu_seconds": Column("CPU s", compact)}
    return ResultTable("runs", "Runs, with their worst diagnostics", frame, columns=columns)


def _wide(
    name: str, title: str, long: "pd.DataFrame", values: Sequence[str | float]
) -> ResultTable:
    """A row for each parameter or coefficient that any fit has, and a column for each fit."""
    keys = [key for key in _PARAMETER if key in long]
    frame = long[keys].drop_duplicates()
    if "parameter" in keys:
        # By equation, then each parameter of the coefficients in turn, and then the scalars.
        is_scalar = frame["coefficient"].isna().to_numpy()
        rank = np.where(is_scalar, len(frame), frame["parameter"].factorize()[0])
        frame = frame.iloc[np.lexsort([rank, frame["equation"].factorize()[0]])]
    columns = {}
    for label, rows in long.assign(value=values).groupby("file", sort=False):
        # The prefix keeps a file called `equation` apart from the key of that name.
        column = f"file:{label}"
        frame = frame.merge(rows[[*keys, "value"]].rename(columns={"value": column}), "left", keys)
        columns[column] = Column(str(label), INEFFICIENCY.format)

    detail = frame.empty or len(frame) > _MOST_ROWS_SHOWN
    if "parameter" in keys:
        columns, labels = (
            {"name": Column("parameter"), **columns},
            parameter_labels(frame.to_records()),
        )
        return ResultTable(name, title, frame, (), columns, 1, "heading", labels, detail)
    group = "equation" if frame["equation"].nunique() > 1 else None
    columns = {"coefficient": Column("coefficient"), **columns}
    return ResultTable(name, title, frame, columns=columns, group=group, detail=detail)
