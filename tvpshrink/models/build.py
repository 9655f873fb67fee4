"""From a config and its data to a checked model."""

from collections.abc import Collection
from itertools import product
from typing import TYPE_CHECKING

from tvpshrink.config import Config, suggest
from tvpshrink.data import Table, UnknownColumn, read_table
from tvpshrink.errors import InputError
from tvpshrink.models.checks import check_model
from tvpshrink.models.layout import lay_out
from tvpshrink.models.model import Model
from tvpshrink.models.sample import take_sample
from tvpshrink.models.var_terms import own_lag_notes
from tvpshrink.models.variables import Variable, wanted_columns

if TYPE_CHECKING:
    import pandas as pd


def load_model(config: Config, frame: "pd.DataFrame | None" = None) -> Model:
    """Read the columns that the config needs, from `frame` or else its files, and build on them."""
    return build_model(config, read_columns([config], frame))


def read_columns(configs: Collection[Config], frame: "pd.DataFrame | None" = None) -> Table:
    """The columns that any of some configs needs. They share their `data` section."""
    wanted = [wanted_columns(config.model) for config in configs]
    names = dict.fromkeys(name for named, _ in wanted for name in named)
    try:
        return read_table(next(iter(configs)).data, frame, names, rest=any(r for _, r in wanted))
    except UnknownColumn as error:
        raise InputError(f"{_asked_at(configs, error.column)}: {error}") from None


def build_model(config: Config, table: Table) -> Model:
    """The model's equations on a table, or an InputError that names what is wrong.

    Building again from the model's own `config` and `table` gives the same model.
    """
    for name in wanted_columns(config.model)[0]:
        if name not in table.names:
            raise InputError(
                f"{_asked_at([config], name)}: {table.source} has no column {name!r}. "
                + suggest(name, table.names)
            )
    layout = lay_out(config, table)
    read = {v.series.column for v in layout.variables if isinstance(v, Variable)}
    table = table.only(name for name in table.names if name in read)
    sample = take_sample(config, table, layout)
    model = Model(config, table, layout, sample.first, sample.values)
    notes = (*sample.notes, *check_model(model), *own_lag_notes(config, layout, sample.values))
    return model.with_notes(notes)


def _asked_at(configs: Collection[Config], column: str) -> str:
    """The file, line and key of the first term that names a column."""
    for config, key in product(configs, ("response", "predictors", "exogenous")):
        columns = [term.column for term in getattr(config.model, key) or ()]
        if columns == [column]:
            return config.where("model", key)
        if column in columns:
            return config.where("model", key, columns.index(column))
    raise KeyError(column)
