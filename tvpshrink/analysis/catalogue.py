"""The tables of a fit that are made only when `--table` names them."""

from dataclasses import replace
from typing import Protocol

from tvpshrink.analysis.breaks.tables import BreakTable
from tvpshrink.analysis.contrasts import tables as contrast_tables
from tvpshrink.analysis.dated import equation_tables, system_tables
from tvpshrink.analysis.draws import Fit, progress_warnings
from tvpshrink.analysis.needs import Need
from tvpshrink.analysis.outliers import OutlierTable
from tvpshrink.analysis.request import Request
from tvpshrink.analysis.tables import Summary
from tvpshrink.analysis.var import tables as var_tables
from tvpshrink.errors import InputError
from tvpshrink.models import Model


class FitTable(Protocol):
    """A table on request. `DatedTable` is one for the bands of any quantity by date."""

    @property
    def name(self) -> str:
        """What `--table` calls it."""

    @property
    def needs(self) -> Need:
        """Which models have it."""

    def summarize(self, result: Fit, request: Request) -> Summary:
        """The table with any warnings of its own, for a fit that has draws and meets the need."""


_TABLES: tuple[FitTable, ...] = (
    equation_tables.PATHS,
    BreakTable(),
    equation_tables.VOLATILITY,
    equation_tables.ERROR_VOLATILITY,
    equation_tables.FITTED,
    equation_tables.RESIDUALS,
    OutlierTable(),
    *contrast_tables.TABLES,
    system_tables.CONTEMPORANEOUS,
    system_tables.COVARIANCE,
    system_tables.CORRELATION,
    system_tables.WEIGHTS,
    var_tables.IMPULSE_RESPONSES,
    var_tables.RESPONSE_DIFFERENCE,
    var_tables.VARIANCE_DECOMPOSITION,
    var_tables.HISTORICAL_DECOMPOSITION,
    var_tables.CONNECTEDNESS,
    var_tables.CONNECTEDNESS_TABLE,
    system_tables.EXPLOSIVE,
)
CATALOGUE = {table.name: table for table in _TABLES}


def available_tables(model: Model) -> list[str]:
    """The names of those that a model has."""
    return [name for name, table in CATALOGUE.items() if table.needs.is_met(model)]


def summarize_table(result: Fit, name: str, request: Request) -> Summary:
    """The table `name`, with warnings about the draws behind it."""
    table = CATALOGUE[name]
    if not table.needs.is_met(result.model):
        raise InputError(
            f"{result.path}: The table {name} needs {table.needs.description}. Beyond its summary, "
            f"this model's tables are: {', '.join(available_tables(result.model))}."
        )
    if not result.draws:
        return Summary(str(result.path), [], warnings=progress_warnings(result))
    summary = table.summarize(result, request)
    return replace(summary, warnings=[*progress_warnings(result), *summary.warnings])
