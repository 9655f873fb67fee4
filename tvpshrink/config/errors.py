"""The keys under `prior` for serially correlated errors and heavy tails."""

from typing import Annotated

from pydantic import Field

from tvpshrink.config.fields import Number, Positive, Section, key

DegreesOfFreedom = Annotated[Number, Field(gt=2)]
Probability = Annotated[Number, Field(gt=0, lt=1)]


class PersistencePrior(Section):
    """(rho + 1) / 2 ~ Beta(alpha, beta)."""

    alpha: Positive = key(..., "Larger expects more persistent errors.")
    beta: Positive = key(..., "Raising both alike holds rho near 0.")


class DegreesOfFreedomPrior(Section):
    """nu - 2 ~ Gamma(shape, rate)."""

    shape: Positive = key(1.0, "Larger expects errors that are closer to normal.")
    rate: Positive = key(0.1, "Larger expects heavier tails.")


class ProbabilityPrior(Section):
    """A beta distribution, whose mean is alpha / (alpha + beta)."""

    alpha: Positive = key(..., "The first shape: as if so many outliers had been seen.")
    beta: Positive = key(..., "The second shape: and so many other periods.")
