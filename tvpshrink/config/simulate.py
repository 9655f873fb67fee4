"""The `simulate` section: the truth from which data are drawn."""

from tvpshrink.config.fields import (
    Correlation,
    Count,
    NonNegative,
    Number,
    Positive,
    Section,
    Several,
    Whole,
    key,
    section,
)


class TrueVolatility(Section):
    """The AR(1) of the log variance."""

    mu: Number = key(0.0, "The level.")
    phi: Correlation = key(0.95, "The persistence.")
    sigma2: Positive = key(0.04, "The variance of the shocks.")


class SimulateConfig(Section):
    """The data that `simulate` draws. The defaults are the paper's design."""

    rows: Count = key(200, "The number of periods.")
    beta: Several[Number] = key((1.5, -0.3, 0.0), "The level of each coefficient.")
    theta: Several[NonNegative] = key((0.02, 0.0, 0.0), "The process variance of each.")
    sigma2: Positive = key(1.0, "The error variance, under `errors: constant`.")
    sv: TrueVolatility = section(TrueVolatility, "The volatility, under `errors: sv`.")
    replications: Count | None = key(
        None, "The data sets of a Monte Carlo study. Null writes one data set and fits nothing."
    )
    seed: Whole | None = key(None, "The seed of the data. Null is `mcmc.seed`.")
