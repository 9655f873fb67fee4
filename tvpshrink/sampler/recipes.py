"""The steps of each sampler, in order. docs/samplers.md explains them."""

# The compiled steps have no stubs.
# mypy: disable-error-code="import-not-found, import-untyped"

from collections.abc import Sequence

from tvpshrink.sampler import registry, spec
from tvpshrink.sampler.adaptation.thresholds import ThresholdProbe, ThresholdTuning
from tvpshrink.sampler.adaptation.visits import (
    PairingTuning,
    RivalTuning,
    ScheduleTuning,
    ShiftTuning,
)
from tvpshrink.sampler.asis.centred import Centred
from tvpshrink.sampler.asis.noncentred import Noncentred
from tvpshrink.sampler.collapsed.levels.selection import LevelSelection
from tvpshrink.sampler.collapsed.levels.whitened import LevelDraw, Whitening
from tvpshrink.sampler.collapsed.pairing import Pairing
from tvpshrink.sampler.collapsed.paths import PathUpdate
from tvpshrink.sampler.collapsed.proposal import SpikeSlabProposal
from tvpshrink.sampler.collapsed.spike import SpikeUpdate
from tvpshrink.sampler.collapsed.theta.likelihood import MarginalLikelihood
from tvpshrink.sampler.collapsed.theta.moves import ThetaMoves
from tvpshrink.sampler.collapsed.theta.rivals import Rivals
from tvpshrink.sampler.collapsed.theta.schedule import Schedule
from tvpshrink.sampler.collapsed.theta.update import ThetaUpdate
from tvpshrink.sampler.components.initial_variance import InitialVariance
from tvpshrink.sampler.core.readout import Readout
from tvpshrink.sampler.core.state import State
from tvpshrink.sampler.core.step import Step
from tvpshrink.sampler.dynamic.prior import PsiPrior
from tvpshrink.sampler.dynamic.readout import DriftReadout
from tvpshrink.sampler.dynamic.update import PsiUpdate
from tvpshrink.sampler.error_laws import autocorrelation_steps, noise_steps, tail_steps, wild_rows
from tvpshrink.sampler.groups import place
from tvpshrink.sampler.statespace.filtered import Filtered
from tvpshrink.sampler.statespace.kalman import Filter
from tvpshrink.sampler.statespace.regression import Regression
from tvpshrink.sampler.statespace.smoother import Smoother


class Recipe:
    """The steps of one chain. `columns` says which column of x each level of the state is.

    `steps` make a sweep, `opening` gives a new chain its first levels and paths, and `filtered`
    runs after a sweep on request. The recipe owns the priors, which the state only borrows.
    """

    def __init__(
        self, state: State, prior: spec.Prior, columns: Sequence[int], method: str, states: str
    ) -> None:
        self._state = state
        levels = place(spec.groups(prior.beta, state.levels), "level", columns)
        roots = []
        if not isinstance(prior.theta, spec.FixedTheta):
            roots = place(spec.groups(prior.theta, state.levels), "root", columns[: state.roots])
        self._level_priors = [registry.shrinkage(state, group, method) for group in levels]
        self._root_priors = [registry.shrinkage(state, group, method) for group in roots]
        self._errors = registry.error_steps(state, prior.errors, method)
        self._psi = PsiPrior(state, prior.dynamic, columns) if prior.dynamic else None
        self._filter = Filter(state)
        self._regression = Regression(state)
        self._smoother = Smoother(self._filter)

        # Only the collapsed sampler has roots that are on, whose paths the steps integrate out.
        is_collapsed = method == "collapsed" and state.levels
        proposal = SpikeSlabProposal(state, "root") if is_collapsed else None
        self._rho = autocorrelation_steps(prior, self._regression, self._smoother, proposal)
        self._multipliers, tails = tail_steps(
            prior, columns, self._filter, proposal, self._errors.scale
        )

        if not state.levels:
            levels_drawn = [Noncentred(self._regression, False)] if self._rho else []
            coefficients = [*self._rho, *levels_drawn, *self._multipliers]
        elif is_collapsed:
            coefficients = self._collapsed(prior, proposal)
        else:
            coefficients = self._algorithm_1(method == "asis", states)
        self.steps: list[Step] = [
            *coefficients,
            *tails,
            *self._errors.steps,
            InitialVariance(state, prior.p0),
            Readout(state, prior.variance_inflation),
            *([DriftReadout(self._psi, wild_rows(prior, columns, state))] if self._psi else []),
        ]
        self.opening = [Noncentred(self._regression, False), self._smoother, *self._errors.opening]
        self.filtered = Filtered(self._filter)

    def _collapsed(self, prior: spec.Prior, roots: SpikeSlabProposal) -> list[Step]:
        state, regression, smoother = self._state, self._regression, self._smoother
        levels = SpikeSlabProposal(state, "level")
        noise = noise_steps(prior, self._errors.scale, levels, roots, smoother)
        pairing, root_tuning = Pairing(state), ThresholdTuning(roots)
        steps = []
        if self._root_priors:
            moves = ThetaMoves(MarginalLikelihood(levels, roots, smoother), self._errors.scale)
            schedule, rivals = Schedule(levels, roots, pairing, moves.moves_noise), Rivals(state)
            steps += [ShiftTuning(moves), ScheduleTuning(schedule), RivalTuning(rivals)]
            steps.append(ThetaUpdate(moves, schedule, rivals))
        steps += [
            *self._rho,
            Whitening(regression, self._filter, roots),
            PairingTuning(pairing, regression),
            LevelSelection(regression, levels, pairing, self._level_priors),
            LevelDraw(regression),
            *(SpikeUpdate(regression, levels, each) for each in self._level_priors),
            *(SpikeUpdate(regression, roots, each) for each in self._root_priors),
        ]
        if self._root_priors:
            steps.append(ThresholdProbe(smoother, root_tuning))
        steps += self._prior_steps() + self._multipliers
        paths = self._with_psi(PathUpdate(smoother, roots), roots)
        return [*steps, paths, ThresholdTuning(levels), root_tuning, *noise]

    def _algorithm_1(self, interweaves: bool, states: str) -> list[Step]:
        paths = self._smoother
        if states == "awol" and self._state.roots:
            # It loads SciPy, which the default sampler need not wait for.
            from tvpshrink.sampler.statespace.awol import Awol

            paths = Awol(self._state)
        steps = [self._with_psi(paths, None), *self._rho, Noncentred(self._regression, True)]
        priors = self._root_priors
        if interweaves or not (priors and all(prior.is_gaussian for prior in priors)):
            steps.append(Centred(self._state, interweaves))
        return steps + self._prior_steps() + self._multipliers

    def _with_psi(self, paths: Step, roots: SpikeSlabProposal | None) -> Step:
        """The step that draws the paths. Under dynamic shrinkage it moves psi first."""
        if self._psi is None or not self._psi.count:
            return paths
        return PsiUpdate(self._psi, self._smoother, roots, paths)

    def _prior_steps(self) -> list[Step]:
        return [step for prior in self._level_priors + self._root_priors for step in prior.steps()]
