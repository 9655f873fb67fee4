"""The `simulate` section: the truth from which data are drawn."""

from typing import Literal

from tvpshrink.config.errors import DegreesOfFreedom, Probability
from tvpshrink.config.fields import (
    Correlation,
    Count,
    Either,
    NonNegative,
    Number,
    Positive,
    Section,
    Several,
    Text,
    Whole,
    key,
    section,
)

MAX_ROWS = 1_000_000
MAX_SERIES = 500
MAX_REPLICATIONS = 100_000


class TrueVolatility(Section):
    """The AR(1) of the log variance."""

    mu: Number = key(0.0, "The level.")
    phi: Correlation = key(0.95, "The persistence.")
    sigma2: Positive = key(0.04, "The variance of the shocks.")


class SimulateConfig(Section):
    """The data that `simulate` draws from `model`. The defaults are the paper's design."""

    rows: Count = key(200, "The number of periods in the sample.", le=MAX_ROWS)
    frequency: Literal["yearly", "quarterly", "monthly"] | None = key(
        None, "Date the rows, from January 2000 on. Null numbers them."
    )
    series: Count = key(
        3, "The series of a `cholesky` or `var` whose `response` names none.", le=MAX_SERIES
    )
    beta: Either[Several[Number], dict[Text, Number]] | None = key(
        None,
        "The level of each coefficient: a list in the order of `fit`, or a mapping by name in "
        "which the rest are 0. Null is 1.5, -0.3 and 0 for a regression.",
    )
    theta: Either[Several[NonNegative], dict[Text, NonNegative]] | None = key(
        None, "The process variance of each, written likewise. Null is 0.02 for an intercept."
    )
    p0: NonNegative = key(1.0, "The variance of the initial state, as a multiple of theta.")
    sigma2: Several[Positive] = key(
        (1.0,), "The error variance under `errors: constant`: one for all equations, or one each."
    )
    sv: TrueVolatility = section(TrueVolatility, "The volatility, under `errors: sv`.")
    rho: Correlation = key(0.5, "The persistence of the errors, under `model.autocorrelation`.")
    nu: DegreesOfFreedom = key(5.0, "The degrees of freedom, under `tails: student`.")
    p_outlier: Probability = key(0.02, "That of each period, under `tails: outliers`.")
    replications: Count | None = key(
        None,
        "The data sets of a Monte Carlo study. Null writes one data set and fits nothing.",
        le=MAX_REPLICATIONS,
    )
    seed: Whole | None = key(None, "The seed of the data. Null is `mcmc.seed`.")
