"""A fit's draws in the user's terms: in original units, and with names and dates."""

from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from tvpshrink.arrays import Floats
from tvpshrink.components import Parameter
from tvpshrink.config import suggest
from tvpshrink.errors import InputError
from tvpshrink.models import Model

if TYPE_CHECKING:
    import pandas as pd


def find_parameter(name: str, parameters: Iterable[Parameter]) -> Parameter:
    """The one that is called `name`."""
    known = {parameter.name: parameter for parameter in parameters}
    if name not in known:
        raise InputError(f"The fit has no such draws as {name!r}. {suggest(name, known)}")
    return known[name]


def column_names(model: Model, parameter: Parameter) -> Sequence[str]:
    """What lies along a parameter's last axis: the coefficients, or the equations."""
    return model.coefficient_names if parameter.by_coefficient else model.responses


def _chosen_columns(model: Model, parameter: Parameter, names: str | Sequence[str]) -> list[int]:
    """The positions of some of the `column_names`, or of all if none is named."""
    known, names = column_names(model, parameter), [names] if isinstance(names, str) else names
    for name in names:
        if name not in known:
            raise InputError(f"columns: {parameter.name} has no {name!r}. {suggest(name, known)}")
    return [known.index(name) for name in names or known]


def read_columns(
    model: Model,
    parameter: Parameter,
    read: Callable[[slice], Floats],
    columns: Sequence[int],
    units: str,
) -> Floats:
    """Some columns of the last axis in some units. `read` gives a slice of them as sampled.

    An equation is read whole, since its intercept in original units depends on every slope.
    """
    if units not in ("standardized", "standardised", "original"):
        raise InputError(f"units: Expected standardized or original, not {units!r}.")
    wanted = np.array(columns, dtype=int)
    values = np.empty((*read(slice(0, 0)).shape[:-1], len(wanted)))
    for index, equation in enumerate(model.equations):
        own = model.slices[index] if parameter.by_coefficient else slice(index, index + 1)
        if (inside := (own.start <= wanted) & (wanted < own.stop)).any():
            draws = (
                parameter.units(equation.scaling, read(own)) if units == "original" else read(own)
            )
            values[..., inside] = draws[..., wanted[inside] - own.start]
    return values


def labelled_frame(
    model: Model,
    parameter: Parameter,
    read: Callable[[slice], Floats],
    names: Sequence[str],
    units: str,
    dates: "pd.Index | None" = None,
) -> "pd.DataFrame":
    """The named columns, with a row for each chain and draw, and for each of any `dates`."""
    import pandas as pd

    chosen = _chosen_columns(model, parameter, names)
    values = parameter.identified(read_columns(model, parameter, read, chosen, units))
    axes = {"chain": pd.RangeIndex(values.shape[0]), "draw": pd.RangeIndex(values.shape[1])}
    levels = [*axes.values()] if dates is None else [*axes.values(), dates]
    rows = pd.MultiIndex.from_product(levels, names=[*axes, "date"][: len(levels)])
    kind = "coefficient" if parameter.by_coefficient else "equation"
    columns = pd.Index(column_names(model, parameter), name=kind).take(chosen)
    frame = pd.DataFrame(values.reshape(len(rows), len(columns)), rows, columns, copy=False)
    frame.attrs["units"] = units
    return frame
