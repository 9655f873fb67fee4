"""The steps of each sampler, in order."""

from tvpshrink.sampler import spec
from tvpshrink.sampler.collapsed.drift import Drift
from tvpshrink.sampler.collapsed.expansion import Expansion
from tvpshrink.sampler.collapsed.gauge import Gauge
from tvpshrink.sampler.collapsed.guide import Guide
from tvpshrink.sampler.collapsed.hamiltonian import Hamiltonian
from tvpshrink.sampler.collapsed.margin import Margin
from tvpshrink.sampler.collapsed.pairing import Pairing
from tvpshrink.sampler.collapsed.paths import Paths
from tvpshrink.sampler.collapsed.rescaling import Rescaling
from tvpshrink.sampler.collapsed.schedule import Schedule
from tvpshrink.sampler.collapsed.selection import Selection
from tvpshrink.sampler.collapsed.spike import Spike
from tvpshrink.sampler.collapsed.transport import Transport
from tvpshrink.sampler.collapsed.visits import Visits
from tvpshrink.sampler.core.kalman import Filter
from tvpshrink.sampler.core.regression import Regression
from tvpshrink.sampler.noise.constant import ConstantVariance
from tvpshrink.sampler.noise.log_variances import LogVariances
from tvpshrink.sampler.noise.volatility import Volatility
from tvpshrink.sampler.priors.double_gamma import DoubleGamma
from tvpshrink.sampler.priors.inverse_gamma import InverseGamma
from tvpshrink.sampler.priors.ridge import Ridge
from tvpshrink.sampler.priors.triple_gamma import TripleGamma
from tvpshrink.sampler.steps.centred import Centred
from tvpshrink.sampler.steps.filtered import Filtered
from tvpshrink.sampler.steps.initial_scale import InitialScale
from tvpshrink.sampler.steps.noncentred import Noncentred
from tvpshrink.sampler.steps.readout import Readout
from tvpshrink.sampler.steps.smoother import Smoother


class Recipe:
    """`steps` make a sweep. `opening` gives a new chain its first levels and paths."""

    def __init__(self, state, prior, method, states):
        self.state, self.prior = state, prior
        self.is_collapsed = method == "collapsed"
        self.levels = self._shrinkage("level", prior.beta) if state.levels else None
        self.roots = self._shrinkage("root", prior.theta) if state.roots else None
        self.priors = [each for each in (self.levels, self.roots) if each is not None]
        self.filter = Filter(state)
        self.regression = Regression(state)
        self.smoother = Smoother(self.filter)
        self.filtered = Filtered(self.filter)
        self.opening = [Noncentred(self.regression, False), self.smoother]
        errors = self._errors()

        if not state.levels:
            coefficients = []
        elif self.is_collapsed:
            coefficients = self._collapsed()
        else:
            coefficients = self._algorithm_1(method == "asis", states)
        self.steps = [*coefficients, *errors, InitialScale(state, prior.p0), Readout(state)]

    def _collapsed(self):
        levels = Guide(self.state, "level", self.levels)
        roots = Guide(self.state, "root", self.roots)
        pairing = Pairing(self.state)
        rescaling = Rescaling(self.regression, levels)
        steps = [
            Selection(self.regression, self.filter, levels, roots, pairing, rescaling),
            Spike(self.regression, levels),
        ]
        if self.roots is not None:
            schedule = Schedule(levels, roots, pairing)
            drift = Drift(Visits(Margin(levels, roots, self.smoother), self.noise), schedule)
            steps = [drift, *steps, Spike(self.regression, roots), Gauge(self.smoother, roots)]
        return [*steps, *self.priors, Paths(self.smoother, roots), levels, roots]

    def _algorithm_1(self, interweaves, states):
        is_gaussian = self.roots is not None and self.roots.is_gaussian
        steps = [self.smoother, Noncentred(self.regression, is_gaussian)]
        # These two load SciPy, which the default sampler need not wait for.
        if states == "awol" and self.state.roots:
            from tvpshrink.sampler.steps.awol import Awol
            steps[0] = Awol(self.state)
        if interweaves or not is_gaussian:
            steps.append(Centred(self.state, self.roots, interweaves))
        for prior in self.priors:
            if isinstance(prior, DoubleGamma) and prior.learns_shape:
                from tvpshrink.sampler.steps.shape import Shape
                steps.append(Shape(prior))
            steps.append(prior)
        return steps

    def _errors(self):
        errors = self.prior.errors
        if not isinstance(errors, spec.StochasticVolatility):
            self.noise = ConstantVariance(self.state, errors)
            return [self.noise]
        self.noise = Volatility(self.state, errors)
        mixture = LogVariances(self.noise)
        self.opening.append(mixture)
        if not self.is_collapsed:
            return [mixture, self.noise]
        expansion = Expansion(self.state)
        steps = [expansion, Hamiltonian(self.noise, expansion, mixture), self.noise]
        if errors.phi is None and errors.sigma2 is None:
            steps.append(Transport(self.noise, expansion))
        return steps

    def _shrinkage(self, role, prior):
        if isinstance(prior, spec.DoubleGamma):
            return DoubleGamma(self.state, role, prior, self.is_collapsed)
        if isinstance(prior, spec.FixedTheta):
            return None
        kind = {spec.TripleGamma: TripleGamma, spec.Ridge: Ridge, spec.InverseGamma: InverseGamma}
        return kind[type(prior)](self.state, role, prior)
