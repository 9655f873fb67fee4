"""Draws of the responses past the sample, given some of their values.

With a path's coming coefficients and variances drawn, its responses are jointly normal. So each
path is conditioned exactly, on all the given values at once. The values are also evidence on those
coefficients and variances, so these are drawn by a particle filter: after each step, the paths are
resampled by their density of its values, given the earlier ones.

The laws of all paths would not fit in memory, so each batch has a filter of its own. The finished
paths are then resampled by their batch's estimate of the density of all the values.
"""

from collections.abc import Sequence

import numpy as np

from tvpshrink.arrays import Floats
from tvpshrink.components import Draws
from tvpshrink.components.random_walk import FINAL_STATE
from tvpshrink.data import Table
from tvpshrink.errors import InputError
from tvpshrink.models import Model
from tvpshrink.predict.forecast import simulate_responses
from tvpshrink.predict.linear_paths import Indices
from tvpshrink.predict.linearize import GrowingPaths

# The numbers in the linear laws of one batch of paths.
_BATCH_VALUES = 10_000_000
# Each resampling works through all the steps before it, so a long scenario takes several at once.
_MOST_RESAMPLINGS = 12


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
    total, is_given = len(posterior[0][FINAL_STATE.name]), ~np.isnan(given)
    width = len(model.layout.variables) + 3 * is_given.sum()
    batches = min(-(-total * int(given.size * width) // _BATCH_VALUES), total)
    paths, origins = np.empty((total, steps, len(posterior))), np.arange(total)
    log_weights = np.empty(total)
    for batch in np.array_split(np.arange(total), batches):
        states = [{name: values[batch] for name, values in each.items()} for each in posterior]
        growing = GrowingPaths(model, states, given, predictors)
        log_weights[batch], kept = _filter(growing, given, generator)
        origins[batch] = batch[kept]
        # Copies of one path have errors of their own, and go their own ways afterwards.
        known = growing.law.draw_given(*_entries(given), generator).reshape(-1, *given.shape)
        paths[batch] = simulate_responses(
            model, growing.states, max(steps, len(given)), predictors, generator, known, is_given
        )[:, :steps]

    log_density, chosen = _resample(log_weights, generator)
    if log_density == -np.inf:
        raise InputError(
            "--scenario: No simulated path can reach these values. Check that they are in the "
            "units that the forecast prints, or give fewer periods."
        )
    shares = np.bincount(origins[chosen]) / total
    return paths[generator.permutation(chosen)], float(1 / (shares @ shares))


def _filter(
    paths: GrowingPaths, given: Floats, generator: np.random.Generator
) -> tuple[float, Indices]:
    """Grow the paths. Gives the log density of the values, and where each path started."""
    steps = np.flatnonzero(~np.isnan(given).all(axis=1))
    origins = np.arange(len(paths.law.sds))
    log_density, counted = 0.0, np.zeros(len(origins))
    for stretch in np.array_split(steps, min(len(steps), _MOST_RESAMPLINGS)):
        paths.extend(stop := stretch[-1] + 1, generator)
        so_far = paths.law.log_density(*_entries(given[:stop]))
        gain, kept = _resample(so_far - counted, generator)
        paths.keep(kept)
        log_density, counted, origins = log_density + gain, so_far[kept], origins[kept]
    return log_density, origins


def _entries(given: Floats) -> tuple[Indices, Floats]:
    """The places of the given values in a path, and those values."""
    entries = np.flatnonzero(~np.isnan(given))
    return entries, given.ravel()[entries]


def _resample(log_weights: Floats, generator: np.random.Generator) -> tuple[float, Indices]:
    """The log of the mean weight, and a systematic resample. A path that overflowed is left out."""
    size, usable = len(log_weights), np.flatnonzero(np.isfinite(log_weights))
    if not usable.size:
        return -np.inf, np.arange(size)
    largest = log_weights[usable].max()
    edges = np.exp(log_weights[usable] - largest).cumsum()
    positions = (generator.random() + np.arange(size)) * edges[-1] / size
    chosen = usable[np.searchsorted(edges[:-1], positions, side="right")]
    return float(largest + np.log(edges[-1] / size)), chosen
