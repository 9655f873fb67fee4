"""The options of `summarize` and `plot` that say what is asked of a VAR."""

from typing import Annotated

import typer

_IDENTIFICATION_HELP = (
    "Shocks in the order of the series, or each as if it came first. The default is orthogonal, "
    "and for connectedness generalized."
)
_SIGN_HELP = (
    "Identify a shock by the signs of its responses at some steps, as in "
    "'policy: +rate, -inflation @0..3'. May be repeated."
)
_ROTATIONS_HELP = "The most rotations that --sign tries for each draw."
_MEASURE_HELP = "Only this connectedness: total, to, from, net or pairwise. May be repeated."

Shocks = Annotated[
    list[str] | None, typer.Option(metavar="NAME", help="Only this shock. May be repeated.")
]
Cumulative = Annotated[
    bool, typer.Option("--cumulative", help="Sum impulse responses over the steps.")
]
Identification = Annotated[
    str | None, typer.Option(metavar="orthogonal|generalized", help=_IDENTIFICATION_HELP)
]
Signs = Annotated[list[str] | None, typer.Option(metavar="RESTRICTION", help=_SIGN_HELP)]
Rotations = Annotated[int, typer.Option(metavar="N", help=_ROTATIONS_HELP)]
Measures = Annotated[list[str] | None, typer.Option(metavar="NAME", help=_MEASURE_HELP)]
