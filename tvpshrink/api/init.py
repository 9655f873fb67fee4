"""`init`: a starter config for a data file."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path

from tvpshrink.api.check import prepare
from tvpshrink.api.init_terms import choose_terms
from tvpshrink.config import Config, Overrides, load_config
from tvpshrink.config.limits import MAX_BYTES
from tvpshrink.config.starter import starter_text
from tvpshrink.config.syntax import parse
from tvpshrink.data import Table, read_table
from tvpshrink.errors import InputError
from tvpshrink.keywords import naming_keywords
from tvpshrink.models import wanted_columns
from tvpshrink.wording import counted, span

FilePath = str | os.PathLike[str]


@naming_keywords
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
    If no config would pass `check`, the reason is raised as an InputError.
    """
    paths = [Path(data)] if isinstance(data, str | os.PathLike) else [Path(path) for path in data]
    start = {
        "preset": "robust",
        "data": {"path": paths},
        "mcmc": {"seed": 1},
        "output": {"units": "original"},
    }
    config = load_config(start, overrides)
    is_named = "response" in config.model.model_fields_set
    named = wanted_columns(config.model)[0] if is_named else []
    table = read_table(config.data, wanted=named or None, rest=True)
    if not table.names:
        raise InputError(f"{table.source} has no column of numbers. {' '.join(table.dropped)}")

    try:
        config, remarks, left_out = choose_terms(config, table, named)
        notes = [*_describe(table), *remarks]
        _check_as_written(config, notes, left_out)
    except InputError as fault:
        raise InputError(
            f"{fault}\nNo config was written, since it would not run. `--set KEY=VALUE` sets a key."
        ) from None
    folder = Path() if output is None else Path(output).parent
    text = starter_text(_relative_to(folder, config), notes, left_out)
    if output is not None:
        _write(text, Path(output), paths, force)
    return text


def _describe(table: Table) -> list[str]:
    timeline = table.timeline
    return [
        "A tvpshrink config. Edit it, then run `tvpshrink check` and `tvpshrink fit` on it.",
        f"The data have {counted(len(table), 'row')}, {span(timeline.labels)}, and are "
        f"{timeline.frequency.adjective}.",
        *table.dropped,
    ]


def _check_as_written(config: Config, notes: Sequence[str], left_out: Mapping[str, str]) -> None:
    """Raise what `check` would raise on the text. Reading fewer columns may change the dates."""
    text = starter_text(config, notes, left_out)
    if len(text.encode()) > MAX_BYTES:
        raise InputError("There are too many columns to list. Name some under model.predictors.")
    prepare(load_config(parse(text, lambda line: "The config")[0]), None, "fit")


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
