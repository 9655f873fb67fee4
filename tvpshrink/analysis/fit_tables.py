"""The tables of a fit's summary, as people and scripts see them."""

import math

import pandas as pd

from tvpshrink.analysis.convergence import worst_of
from tvpshrink.analysis.draws import Fit, acceptance_rates
from tvpshrink.analysis.estimates import PROBABILITIES, Estimates
from tvpshrink.analysis.request import Request
from tvpshrink.analysis.tables import Column, ResultTable, compact
from tvpshrink.analysis.verdict import VERDICTS

ESS = Column("ESS", lambda ess: str(math.floor(ess)))
INEFFICIENCY = Column("IF", lambda factor: f"{factor:.{int(factor < 100)}f}")
RHAT = Column("R-hat", lambda rhat: f"{rhat:.3f}" if rhat < 10 else compact(rhat))

_HEADINGS = {"beta": "beta", "sqrt_theta": "|sqrt theta|"}


def verdict_table(verdicts: pd.DataFrame) -> ResultTable:
    """Each coefficient's verdict, its probabilities, and its value at the last date."""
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
    group = "equation" if verdicts["equation"].nunique() > 1 else None
    return ResultTable("verdicts", title, verdicts, columns=columns, group=group)


def parameter_table(parameters: pd.DataFrame, request: Request) -> ResultTable:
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


def parameter_labels(parameters: pd.DataFrame) -> dict[str, list[str]]:
    """The short `name` of each parameter, and the `heading` that it stands under."""
    headings = [_HEADINGS.get(name, "other") for name in parameters["parameter"]]
    if parameters["equation"].nunique() > 1:
        pairs = zip(parameters["equation"], headings, strict=True)
        headings = [f"{equation}, {heading}" for equation, heading in pairs]
    names = parameters["coefficient"].fillna(parameters["parameter"])
    return {"name": names.tolist(), "heading": headings}


def equation_table(estimates: Estimates) -> ResultTable:
    """A line for each equation: how many coefficients have each verdict, and its worst mixing."""
    counts = [verdict.replace("-", "_") for verdict in VERDICTS]
    rows = []
    for equation, parameters in estimates.parameters.groupby("equation", sort=False):
        verdicts = estimates.verdicts.loc[estimates.verdicts["equation"] == equation, "verdict"]
        tally = [int((verdicts == verdict).sum()) for verdict in VERDICTS]
        worst = worst_of(parameters)
        rows.append((equation, *tally, worst.rhat, worst.ess, worst.ess_parameter))
    columns = {
        "equation": Column("equation"),
        **dict(zip(counts, map(Column, ("varying", "constant", "zero")), strict=True)),
        "rhat": RHAT,
        "ess": ESS,
        "slowest": Column("slowest parameter"),
    }
    title = "Verdicts and worst diagnostics by equation"
    frame = pd.DataFrame(rows, columns=list(columns))
    return ResultTable("equations", title, frame, columns=columns)


def acceptance_table(result: Fit, request: Request) -> ResultTable:
    """The acceptance rate of each Metropolis-Hastings move: its mean and range over chains."""
    rows = [
        (equation.name, move, rates.mean(), rates.min(), rates.max())
        for equation in request.chosen_equations(result.model)
        for move, rates in acceptance_rates(result, equation).items()
    ]
    frame = pd.DataFrame(rows, columns=["equation", "move", "rate", "lowest", "highest"])
    columns = {"move": Column("move")} | {name: Column(name, ".2f") for name in frame.columns[2:]}
    group = "equation" if frame["equation"].nunique() > 1 else None
    return ResultTable("acceptance", "Acceptance rates by chain", frame, (), columns, group=group)


def flat_table(estimates: Estimates) -> ResultTable:
    """The parameters, with each coefficient's verdict beside its beta and sqrt_theta."""
    verdicts = estimates.verdicts.drop(columns=["final_mean", "final_sd"])
    keys = dict.fromkeys(["equation", "coefficient"], object)
    frame = estimates.parameters.astype(keys).merge(verdicts.astype(keys), "left", on=list(keys))
    return ResultTable("parameters", "Parameters and verdicts", frame)
