"""From a config and its data to a checked model."""

from dataclasses import replace
from typing import TYPE_CHECKING

from tvpshrink.config import Config, suggest
from tvpshrink.data import Table, read_table
from tvpshrink.errors import InputError
from tvpshrink.models.checks import check_model
from tvpshrink.models.layout import lay_out
from tvpshrink.models.model import Model
from tvpshrink.models.sample import take_sample
from tvpshrink.models.variables import Variable, wanted_columns

if TYPE_CHECKING:
    import pandas as pd


def load_model(config: Config, frame: "pd.DataFrame | None" = None) -> Model:
    """Read the columns that the config needs, from `frame` or else its files, and build on them."""
    wanted, rest = wanted_columns(config.model)
    return build_model(config, read_table(config.data, frame, wanted, rest=rest))


def build_model(config: Config, table: Table) -> Model:
    """The model's equations on a table, or an InputError that names what is wrong.

    Building again from the model's own `config` and `table` gives the same model.
    """
    for name in wanted_columns(config.model)[0]:
        if name not in table.names:
            raise InputError(f"{table.source} has no column {name!r}. {suggest(name, table.names)}")
    layout = lay_out(config, table)
    read = {v.series.column for v in layout.variables if isinstance(v, Variable)}
    table = table.only(name for name in table.names if name in read)
    sample = take_sample(config, table, layout)
    model = Model(config, table, layout, sample.first, sample.values)
    return replace(model, notes=(*sample.notes, *check_model(model)))
