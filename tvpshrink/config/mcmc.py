"""The `mcmc` section: the sampler and the length of the run."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from tvpshrink.config.fields import Count, KeyConflict, Section, Whole, WordOr, key
from tvpshrink.config.limits import MAX_CHAINS, MAX_SWEEPS

Draws = WordOr[Literal["auto"], Annotated[Count, Field(le=MAX_SWEEPS)]]

_DEFAULT_DRAWS = 5000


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
    draws: Draws = key(
        _DEFAULT_DRAWS,
        "The draws that each chain keeps. With `auto` each equation of a fit stops once it has "
        "converged and has enough draws for its bands; for `lpds` and studies it means 5,000.",
    )
    thin: Count = key(1, "The sweeps for each draw kept.", le=MAX_SWEEPS)
    seed: Whole | None = key(None, "The seed. Null draws one and records it.")
    target_ess: Count | None = key(
        None,
        "Each equation goes on past `draws` until every parameter that it reports has this "
        "effective sample size and an R-hat below 1.01.",
    )
    max_draws: Count = key(
        200_000, "The draws a chain at which `target_ess` and `draws: auto` give up.", le=MAX_SWEEPS
    )

    @property
    def stops_by_itself(self) -> bool:
        """Whether the draws of a fit decide how long it is."""
        return self.draws == "auto" or self.target_ess is not None

    @property
    def fixed_draws(self) -> int:
        """The draws of a chain that cannot stop by itself, as in a refit or a study."""
        return _DEFAULT_DRAWS if self.draws == "auto" else self.draws

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.states == "awol" and self.sampler == "collapsed":
            raise KeyConflict(
                "states", "The collapsed sampler cannot use awol. Set sampler: asis or gibbs."
            )
        if self.target_ess is not None and self.draws != "auto" and self.max_draws < self.draws:
            raise KeyConflict(
                "max_draws",
                f"The cap of {self.max_draws:,} is below draws ({self.draws:,}). Raise it.",
            )
        return self
