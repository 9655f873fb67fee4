"""`init`: a starter config for a data file."""

import os
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from tvpshrink.config import Config, Overrides, load_config
from tvpshrink.config.starter import starter_text
from tvpshrink.data import Table, read_table
from tvpshrink.errors import InputError
from tvpshrink.models import build_model, wanted_columns
from tvpshrink.wording import counted, span

FilePath = str | os.PathLike[str]


def init(
    data: FilePath | Sequence[FilePath],
    output: FilePath | None = None,
    *,
    overrides: Overrides | None = None,
    force: bool = False,
) -> str:
    """The text of a commented config for a data file, or for several that are joined.

    The response is the column `y`, or else the first. The predictors are the other columns that
    can be used as they are. The text is also written to `output`, which only `force` replaces.
    """
    paths = [Path(data)] if isinstance(data, str | os.PathLike) else [Path(path) for path in data]
    config = load_config({"data": {"path": paths}, "mcmc": {"seed": 1}}, overrides)
    is_named = "response" in config.model.model_fields_set
    named = wanted_columns(config.model)[0] if is_named else []
    table = read_table(config.data, wanted=named or None, rest=True)
    if not table.names:
        raise InputError(f"{table.source} has no column of numbers. {' '.join(table.dropped)}")

    left_out: dict[str, str] = {}
    if config.model.type in ("regression", "multivariate"):
        config, left_out = _with_terms(config, table, named)
    config, remarks = _made_to_work(config, table)
    timeline = table.timeline
    notes = [
        "A tvpshrink config. Edit it, then run `tvpshrink check` and `tvpshrink fit` on it.",
        f"The data have {counted(len(table), 'row')}, {span(timeline.labels)}, and are "
        f"{timeline.frequency.adjective}.",
        *table.dropped,
        *remarks,
    ]
    folder = Path() if output is None else Path(output).parent
    text = starter_text(_relative_to(folder, config), notes, left_out)
    if output is not None:
        _write(text, Path(output), paths, force)
    return text


def _with_terms(
    config: Config, table: Table, named: Sequence[str]
) -> tuple[Config, dict[str, str]]:
    """Choose the response and predictors that are not given, and say why columns are left out."""
    terms: dict[str, object] = {}
    if not named:
        named = [next((name for name in table.names if name.lower() == "y"), table.names[0])]
        terms["model.response"] = _term(table, named[0])
    flaws = {}
    if config.model.predictors is None:
        others = [name for name in table.names if name not in named]
        flaws = {name: flaw for name in others if (flaw := _flaw(table, name, named[0]))}
        terms["model.predictors"] = [_term(table, name) for name in others if name not in flaws]
    return load_config(config, terms), flaws


def _made_to_work(config: Config, table: Table) -> tuple[Config, list[str]]:
    """The config with the fewest remedies and its notes, or else as it is and its fault."""
    faults = []
    for keys in (), ("missing_predictors",), ("frozen",), ("missing_predictors", "frozen"):
        remedied = load_config(config, {f"model.{key}": "unobserved" for key in keys})
        try:
            return remedied, list(build_model(remedied, table).notes)
        except InputError as fault:
            faults.append(f"To settle before fitting: {fault}")
    return config, faults[-1:]


def _term(table: Table, name: str) -> dict[str, object]:
    return {"column": name, "transform": table.codes.get(name)}


def _flaw(table: Table, name: str, response: str) -> str | None:
    """Why a column would stop the fit, or cost it most of its sample."""
    known = np.flatnonzero(~np.isnan(table[name]))
    if 2 * len(known) < np.count_nonzero(~np.isnan(table[response])) or not len(known):
        return f"has only {len(known):,} values"
    if np.ptp(table[name][known]) == 0:
        return "does not vary"
    missing = np.isnan(table[name]) & ~np.isnan(table[response])
    if missing[known[0] : known[-1]].any():
        return "has gaps; see model.missing_predictors"
    return None


def _relative_to(folder: Path, config: Config) -> Config:
    """The config with its data paths as seen from `folder`, so that both can move together."""

    def seen(path: Path) -> Path:
        is_near = path.parts[:2] == folder.resolve().parts[:2]
        return Path(os.path.relpath(path, folder.resolve())) if is_near else path

    files = tuple(
        file.model_copy(update={"path": seen(file.path.resolve())}) for file in config.data.path
    )
    return config.model_copy(update={"data": config.data.model_copy(update={"path": files})})


def _write(text: str, output: Path, data: Sequence[Path], force: bool) -> None:
    if output.exists() and any(path.exists() and output.samefile(path) for path in data):
        raise InputError(f"{output} is the data file. Give the config another name.")
    try:
        with output.open("w" if force else "x", encoding="utf-8") as file:
            file.write(text)
    except FileExistsError:
        raise InputError(f"{output} exists. Choose another name, or pass --force.") from None
    except OSError as error:
        raise InputError(f"Cannot write {output}: {error.strerror}.") from None
