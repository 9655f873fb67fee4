"""The arguments and options that several verbs share."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer


class Format(StrEnum):
    """The ways to print tables."""

    TABLE = "table"
    JSON = "json"
    CSV = "csv"
    MARKDOWN = "markdown"
    LATEX = "latex"


ConfigArgument = Annotated[Path, typer.Argument(metavar="CONFIG", help="The YAML config.")]
SetOption = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="KEY=VALUE",
        help="Override a key of the config, as in mcmc.draws=500. May be repeated.",
    ),
]
JobsOption = Annotated[
    int | None,
    typer.Option(
        "--jobs",
        "-j",
        min=1,
        metavar="N",
        help="Processes to run at once. The default is the cores that this one may use.",
    ),
]
CombinationOption = Annotated[
    list[str] | None,
    typer.Option(
        metavar="FORMULA",
        help="A formula of the coefficients, such as 'x + z - 1' or 'long_run(x)', for "
        "combinations, averages and changes. May be repeated.",
    ),
]
FormatOption = Annotated[
    Format, typer.Option("--format", metavar="|".join(Format), help="How tables are printed.")
]
RivalOption = Annotated[
    str | None,
    typer.Option(
        "--rival",
        metavar="NAME",
        help="The model that scores are measured against. The default is the first benchmark.",
    ),
]
