"""Draws of the responses past the sample, given some of their values.

With a path's coming coefficients and variances drawn, its responses are jointly normal. So each
path is conditioned exactly, on all the given values at once. The values are also evidence on those
coefficients and variances, so paths are first resampled by their density of them.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from tvpshrink.arrays import Floats
from tvpshrink.components import Draws
from tvpshrink.components.random_walk import FINAL_STATE
from tvpshrink.data import Table
from tvpshrink.errors import InputError
from tvpshrink.models import Model
from tvpshrink.predict.forecast import simulate_responses
from tvpshrink.predict.linear_paths import Indices, LinearPaths
from tvpshrink.predict.linearize import linear_paths

# The numbers in the linear laws of one batch of paths.
_BATCH_VALUES = 10_000_000


def simulate_scenario(
    model: Model,
    posterior: Sequence[Draws],
    steps: int,
    predictors: Table | None,
    given: Floats,
    generator: np.random.Generator,
) -> tuple[Floats, float]:
    """Paths as (draw, step, equation), and how many equally weighted draws lie behind them.

    `given` is (step, equation), with NaN for a response that is free. It may reach past `steps`.
    """
    entries = np.flatnonzero(~np.isnan(given))
    values = given.ravel()[entries]
    batches = _Batches(model, posterior, given, predictors, int(generator.integers(2**63)))
    log_weights = np.concatenate([law.log_density(entries, values) for _, law, _ in batches])
    weights = _normalised(log_weights)
    positions = (generator.random() + np.arange(len(weights))) / len(weights)
    chosen = np.searchsorted(weights.cumsum()[:-1], positions, side="right")

    paths = []
    for start, law, states in batches:
        own = chosen[(start <= chosen) & (chosen < start + batches.size)] - start
        for first in range(0, len(own), batches.size):
            # Copies of one path have errors of their own, and go their own ways afterwards.
            copies = own[first : first + batches.size]
            known = law.take(copies).draw_given(entries, values, generator)
            paths.append(
                simulate_responses(
                    model,
                    _taken(states, copies),
                    max(steps, len(given)),
                    predictors,
                    generator,
                    known.reshape(-1, *given.shape),
                    ~np.isnan(given),
                )[:, :steps]
            )
    return generator.permutation(np.concatenate(paths)), float(1 / (weights @ weights))


@dataclass(frozen=True, eq=False)
class _Batches:
    """The first draw of each batch, its law, and its states at the last given period.

    The laws of all draws would not fit in memory, so each pass makes them again from the `seed`.
    """

    model: Model
    posterior: Sequence[Draws]
    given: Floats
    predictors: Table | None
    seed: int

    @property
    def size(self) -> int:
        """The draws in a batch."""
        width = len(self.model.layout.variables) + 3 * np.isfinite(self.given).sum()
        return max(_BATCH_VALUES // int(self.given.size * width), 1)

    def __iter__(self) -> Iterator[tuple[int, LinearPaths, list[Draws]]]:
        generator = np.random.default_rng(self.seed)
        for start in range(0, len(self.posterior[0][FINAL_STATE.name]), self.size):
            states = _taken(self.posterior, slice(start, start + self.size))
            law = linear_paths(self.model, states, self.given, self.predictors, generator)
            yield start, law, states


def _taken(posterior: Sequence[Draws], draws: slice | Indices) -> list[Draws]:
    return [{name: values[draws].copy() for name, values in each.items()} for each in posterior]


def _normalised(log_weights: Floats) -> Floats:
    """A path that overflowed gets no weight."""
    usable = np.isfinite(log_weights)
    if not usable.any():
        raise InputError(
            "--scenario: No simulated path can reach these values. Check that they are in the "
            "units that the forecast prints, or give fewer periods."
        )
    weights = np.where(usable, np.exp(log_weights - log_weights[usable].max()), 0.0)
    normalised: Floats = weights / weights.sum()
    return normalised
