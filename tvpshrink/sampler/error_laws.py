"""The steps of serial correlation, heavy tails and hidden errors, which join an error scale's.

Each function imports the compiled steps only once it knows that the model has them.
"""

# The compiled steps have no stubs.
# mypy: disable-error-code="import-not-found, import-untyped"

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from tvpshrink.sampler import spec
from tvpshrink.sampler.collapsed.proposal import SpikeSlabProposal
from tvpshrink.sampler.components.errors.scale import ErrorScale
from tvpshrink.sampler.components.errors.volatility.parameters import Volatility
from tvpshrink.sampler.core.state import State
from tvpshrink.sampler.core.step import Step
from tvpshrink.sampler.statespace.kalman import Filter
from tvpshrink.sampler.statespace.regression import Regression
from tvpshrink.sampler.statespace.smoother import Smoother


def autocorrelation_steps(
    prior: spec.Prior, regression: Regression, smoother: Smoother, roots: SpikeSlabProposal | None
) -> list[Step]:
    """They leave the levels integrated out, and with `roots` the paths of those that are on."""
    if prior.autocorrelation is None:
        return []
    from tvpshrink.sampler.adaptation.autocorrelation import AutocorrelationTuning
    from tvpshrink.sampler.components.errors.autocorrelation.update import AutocorrelationUpdate

    state, intercept = smoother.state, -1
    if roots is not None and not isinstance(prior.theta, spec.FixedTheta):
        x, observed = state.given_regressors()
        constant = np.flatnonzero(np.ptp(x[observed, : state.roots], axis=0) == 0)
        intercept = constant[0] if constant.size else -1
    update = AutocorrelationUpdate(prior.autocorrelation, regression, smoother, roots, intercept)
    return [update, AutocorrelationTuning(update)]


def tail_steps(
    prior: spec.Prior,
    columns: Sequence[int],
    kalman: Filter,
    roots: SpikeSlabProposal | None,
    scale: ErrorScale | None,
) -> tuple[list[Step], list[Step]]:
    """Steps that may integrate out the paths of the `roots` that are on, and steps given paths."""
    tails = prior.tails
    if tails is None:
        return [], []
    from tvpshrink.sampler.components.errors.tails.outliers import OutlierStates
    from tvpshrink.sampler.components.errors.tails.student import StudentOutliers, StudentTails
    from tvpshrink.sampler.statespace.leave_one_out import LeaveOneOut

    leave_one_out = LeaveOneOut(kalman, roots)
    if isinstance(tails, spec.StudentT):
        student = StudentTails(leave_one_out.state, tails, scale)
        return [StudentOutliers(leave_one_out, student)], [student]
    return [OutlierStates(leave_one_out, tails, wild_rows(prior, columns, kalman.state))], []


def wild_rows(prior: spec.Prior, columns: Sequence[int], state: State) -> NDArray[np.bool_]:
    """The periods with a wild predictor. Only outlier states have any."""
    tails = prior.tails
    if not isinstance(tails, spec.Outliers):
        return np.zeros(state.periods, bool)
    x, observed = state.given_regressors()
    return tails.wild_rows(x[:, np.argsort(columns)], observed)


def noise_steps(
    prior: spec.Prior,
    scale: ErrorScale | None,
    levels: SpikeSlabProposal,
    roots: SpikeSlabProposal,
    smoother: Smoother,
) -> list[Step]:
    """The moves of stochastic volatility that integrate out paths, and draw them again."""
    if not isinstance(scale, Volatility) or not smoother.state.roots:
        return []
    from tvpshrink.sampler.adaptation.noise import NoiseTuning
    from tvpshrink.sampler.collapsed.noise.coordinates import Coordinates
    from tvpshrink.sampler.collapsed.noise.likelihood import NoiseLikelihood
    from tvpshrink.sampler.collapsed.noise.update import NoiseUpdate

    moves_roots = not isinstance(prior.theta, spec.FixedTheta)
    update = NoiseUpdate(NoiseLikelihood(levels, roots, smoother), Coordinates(scale), moves_roots)
    is_correlated = prior.autocorrelation is not None
    return [NoiseTuning(update, prior.has_rival_lag, is_correlated), update]
