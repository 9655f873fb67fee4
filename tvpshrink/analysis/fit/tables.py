"""The tables of a fit's summary, as people and scripts see them."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from tvpshrink.analysis.draws import Fit, acceptance_rates
from tvpshrink.analysis.fit.convergence import rhat_text, worst_of
from tvpshrink.analysis.fit.estimates import PROBABILITIES, Estimates
from tvpshrink.analysis.request import Request
from tvpshrink.analysis.tables import (
    Column,
    Records,
    ResultTable,
    compact,
    records,
    records_of_rows,
)
from tvpshrink.components.random_walk import SQRT_THETA
from tvpshrink.stats.verdict import VERDICTS

ESS = Column("ESS", lambda ess: str(math.floor(ess)))
INEFFICIENCY = Column("IF", lambda factor: f"{factor:.1f}" if factor < 100 else f"{factor:.0f}")
RHAT = Column("R-hat", lambda rhat: rhat_text(rhat) if rhat < 10 else compact(rhat))

SHOWN = "shown_"
_COUNTS = tuple(verdict.replace("-", "_") for verdict in VERDICTS)
_JUDGED = ("verdict", "probability", *PROBABILITIES, *_COUNTS)

# Any other parameter of the coefficients stands under its own name.
_HEADINGS = {SQRT_THETA.name: "|sqrt theta|"}


def with_verdicts(
    make: Callable[[Estimates], ResultTable], estimates: Estimates, request: Request
) -> ResultTable:
    """A table that holds verdicts. People always see those on the numbers that are shown.

    Scripts that rely on `sampled_verdicts` find these in the usual columns, and the others in
    further ones, whose names start with `SHOWN`.
    """
    table = make(estimates)
    if not request.sampled_verdicts:
        return table
    sampled = make(replace(estimates, verdicts=estimates.sampled_verdicts))
    renamed = {name: SHOWN + name for name in table.names if name in _JUDGED}
    data = {name: sampled.data[name] for name in table.names}
    data |= {new: table.data[name] for name, new in renamed.items()}
    columns = {renamed.get(name, name): column for name, column in table.shown.items()}
    return replace(table, data=records(data), columns=columns)


def verdict_table(estimates: Estimates) -> ResultTable:
    """Each coefficient's verdict, its probabilities, and its value at the last date."""
    verdicts = estimates.verdicts
    columns = {
        "coefficient": Column("coefficient"),
        "verdict": Column("verdict"),
        **{
            name: Column(header, ".2f")
            for name, header in zip(PROBABILITIES, ("varying", "constant", "zero"), strict=True)
        },
        "final_mean": Column("at end", compact),
        "final_sd": Column("sd", compact),
    }
    title = "Verdicts, with their posterior probabilities"
    return ResultTable("verdicts", title, verdicts, columns=columns, group=by_equation(verdicts))


def parameter_table(parameters: Records, request: Request) -> ResultTable:
    """The posterior and the diagnostics of every parameter."""
    columns = {
        "name": Column("parameter"),
        **request.estimate_columns(),
        "ess": ESS,
        "inefficiency": INEFFICIENCY,
        "rhat": RHAT,
    }
    notes = ["ESS: effective sample size. IF: inefficiency factor, the draws over the ESS."]
    labels = parameter_labels(parameters)
    return ResultTable(
        "parameters", "Parameters", parameters, notes, columns, group="heading", labels=labels
    )


def parameter_labels(parameters: Records) -> dict[str, list[str]]:
    """The short `name` of each parameter, and the `heading` that it stands under."""
    names, headings, has_equations = [], [], by_equation(parameters)
    for row in parameters:
        name, heading = row["parameter"], "other"
        if isinstance(row["coefficient"], str):
            name, heading = row["coefficient"], _HEADINGS.get(name, name)
        names.append(name)
        headings.append(f"{row['equation']}, {heading}" if has_equations else heading)
    return {"name": names, "heading": headings}


def by_equation(rows: Records) -> str | None:
    """The column to group rows by, if they are of several equations."""
    return "equation" if len(set(rows["equation"])) > 1 else None


def equation_table(estimates: Estimates, result: Fit) -> ResultTable:
    """A line for each equation: its verdicts counted, its draws a chain and its worst mixing."""
    lengths = dict(zip(result.model.responses, result.equation_draws, strict=True))
    rows = []
    for equation in dict.fromkeys(estimates.parameters["equation"]):
        parameters = estimates.parameters[estimates.parameters["equation"] == equation]
        verdicts = estimates.verdicts["verdict"][estimates.verdicts["equation"] == equation]
        tally = [int((verdicts == verdict).sum()) for verdict in VERDICTS]
        worst = worst_of(parameters)
        diagnostics = worst.rhat, worst.ess, worst.ess_parameter
        rows.append((equation, *tally, lengths[equation], *diagnostics))
    columns = {
        "equation": Column("equation"),
        **dict(zip(_COUNTS, map(Column, ("varying", "constant", "zero")), strict=True)),
        "draws": Column("draws"),
        "rhat": RHAT,
        "ess": ESS,
        "slowest": Column("slowest parameter"),
    }
    title = "Verdicts and worst diagnostics by equation"
    return ResultTable("equations", title, records_of_rows(list(columns), rows), columns=columns)


def acceptance_table(result: Fit, request: Request) -> ResultTable:
    """The acceptance rate of each Metropolis-Hastings move: its mean and range over chains."""
    rows = [
        (equation.name, move, rates.mean(), rates.min(), rates.max())
        for equation in request.chosen_equations(result.model)
        for move, rates in acceptance_rates(result, equation).items()
    ]
    columns = {name: Column(name, ".2f") for name in ("move", "rate", "lowest", "highest")}
    data, title = records_of_rows(["equation", *columns], rows), "Acceptance rates by chain"
    return ResultTable("acceptance", title, data, columns=columns, group=by_equation(data))


def flat_table(estimates: Estimates) -> ResultTable:
    """The parameters, with each coefficient's verdict beside its beta and sqrt_theta."""
    parameters = estimates.parameters
    verdicts = {(row["equation"], row["coefficient"]): row for row in estimates.verdicts}
    matches = [verdicts.get((row["equation"], row["coefficient"])) for row in parameters]
    columns = {name: parameters[name] for name in parameters.dtype.names or ()}
    for name, absent in {
        "verdict": None,
        **dict.fromkeys(["probability", *PROBABILITIES], np.nan),
    }.items():
        columns[name] = np.array([absent if row is None else row[name] for row in matches])
    return ResultTable("parameters", "Parameters and verdicts", records(columns))
