"""The `mcmc` section: the sampler and the length of the run."""

from typing import Literal, Self

from pydantic import model_validator

from tvpshrink.config.fields import Count, KeyConflict, Section, Whole, key
from tvpshrink.config.limits import MAX_CHAINS, MAX_SWEEPS


class McmcConfig(Section):
    """How the posterior is sampled."""

    sampler: Literal["collapsed", "asis", "gibbs"] = key(
        "collapsed",
        "All three have one posterior. `asis` is the paper's Algorithm 1, and `gibbs` is the same "
        "without interweaving.",
    )
    states: Literal["smoother", "awol"] = key(
        "smoother",
        "How paths are drawn: by the simulation smoother, or by the paper's slower banded "
        "Cholesky, which needs `asis` or `gibbs`.",
    )
    chains: Count = key(4, "The number of chains.", le=MAX_CHAINS)
    burnin: Whole = key(2000, "The sweeps that each chain discards, and tunes in.", le=MAX_SWEEPS)
    draws: Count = key(5000, "The draws that each chain keeps.", le=MAX_SWEEPS)
    thin: Count = key(1, "The sweeps for each draw kept.", le=MAX_SWEEPS)
    seed: Whole | None = key(None, "The seed. Null draws one and records it.")
    target_ess: Count | None = key(
        None,
        "Each equation goes on past `draws` until every parameter that it reports has this "
        "effective sample size and an R-hat below 1.01.",
    )
    max_draws: Count = key(
        200_000, "The draws a chain at which `target_ess` gives up.", le=MAX_SWEEPS
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.states == "awol" and self.sampler == "collapsed":
            raise KeyConflict(
                "states", "The collapsed sampler cannot use awol. Set sampler: asis or gibbs."
            )
        if self.target_ess is not None and self.max_draws < self.draws:
            raise KeyConflict(
                "max_draws",
                f"The cap of {self.max_draws:,} is below draws ({self.draws:,}). Raise it.",
            )
        return self
