"""Tuning of the moves of the volatility with paths integrated out."""

from libc.math cimport fabs
from libc.string cimport memset

from tvpshrink.sampler.adaptation.running cimport learning_rate
from tvpshrink.sampler.collapsed.noise.coordinates cimport Coordinates
from tvpshrink.sampler.collapsed.noise.likelihood cimport NoiseLikelihood
from tvpshrink.sampler.collapsed.noise.update cimport Moments, NoiseUpdate
from tvpshrink.sampler.collapsed.proposal cimport is_on
from tvpshrink.sampler.components.errors.volatility.parameters cimport SIGMA2
from tvpshrink.sampler.core.state cimport regressor
from tvpshrink.sampler.core.step cimport Adaptation

from tvpshrink.sampler.core.order import Quantity as Q

cdef double FIRST_SWEEPS = 200  # until then the means may be those of the start
cdef double HIDDEN_BAR = 0.17  # below this share, the moves given the paths are enough
# Serially correlated errors take over the swings that drift would hide, and make the step dearer.
cdef double CORRELATED_BAR = 0.4
# One mistyped value takes sigma2 above this. The other periods' h then swing so widely that a chain
# may come to hide their errors at any time.
cdef double ROUGH_BAR = 2
cdef double RIVAL_CHANCE = 0.5  # beside a rival lag, where a chain may not yet have seen both modes

ctypedef struct Means:  # running ones
    double hidden_share
    double sigma2
    double count


cdef class NoiseTuning(Adaptation):
    """Turns `NoiseUpdate` on once drift may hide many of the errors, and fits its coordinates.

    It draws no random numbers, so a chain that never needs that step is the same as without it.
    """

    needs = Q.FIT | Q.FILTER | Q.LEVEL_PRIOR | Q.ERROR_SCALE

    cdef NoiseUpdate update
    cdef bint has_rival_lag
    cdef double hidden_bar
    cdef double* drift  # (periods) the variance that one period's steps add to the response
    cdef Means* means
    cdef double* fits  # (1) how often the coordinates were fitted to this sample

    def __init__(self, NoiseUpdate update, bint has_rival_lag, bint is_correlated):
        super().__init__(update.state)
        self.update, self.has_rival_lag = update, has_rival_lag
        self.hidden_bar = CORRELATED_BAR if is_correlated else HIDDEN_BAR
        self.drift = self.state.memory.scratch(self.state.periods)
        self.means = <Means*>self.state.memory.parameter("tuning.noise.means", 3)
        self.fits = self.state.memory.remember("tuning.noise.fits", 1)

    def start(self):
        self.update.chance[0] = RIVAL_CHANCE * self.has_rival_lag

    cdef void run(self) noexcept nogil:
        cdef double* chance = self.update.chance
        cdef Means* means = self.means
        cdef double rate = learning_rate(&means.count)
        means.hidden_share += rate * (self.hidden_share() - means.hidden_share)
        means.sigma2 += rate * (self.update.volatility.values[SIGMA2] - means.sigma2)
        if means.count > FIRST_SWEEPS and (
            means.hidden_share > self.hidden_bar or means.sigma2 > ROUGH_BAR
        ):
            chance[0] = 1
        if chance[0]:
            rate = learning_rate(self.fits)
            self.fit_moments(rate)
            self.fit_likelihood(self.update.likelihood, self.update.coordinates, rate)

    cdef double hidden_share(self) noexcept nogil:
        """Of the periods, those in which the coefficients' steps add more than the error does."""
        cdef int j, t, count = 0, periods = self.state.periods
        cdef double root
        cdef const double* x
        memset(self.drift, 0, periods * sizeof(double))
        for j in range(self.state.root.count):
            if is_on(self.update.roots, j):
                x, root = regressor(self.state, j), self.state.root.value[j]
                for t in range(periods):
                    self.drift[t] += root * root * x[t] * x[t]
        for t in range(periods):
            count += self.drift[t] > self.state.errors.variance[t]
        return count / max(<double>self.state.observations, 1)

    cdef void fit_moments(self, double rate) noexcept nogil:
        """The moments for a regression of the mean of h on each root."""
        cdef int j
        cdef double s, h, mean_h = self.state.errors.mean_h()
        cdef Moments* m
        for j in range(self.state.root.count):
            m = &self.update.moments[j]
            s, h = fabs(self.state.root.value[j]) - m.s, mean_h - m.h
            m.s += rate * s
            m.h += rate * h
            m.ss = (1 - rate) * (m.ss + rate * s * s)
            m.sh = (1 - rate) * (m.sh + rate * s * h)

    cdef void fit_likelihood(
        self, NoiseLikelihood exact, Coordinates gaussian, double rate
    ) noexcept nogil:
        """Make the Gaussian likelihood's gradient and curvature right on average."""
        cdef int t
        exact.open(-1)
        exact.run_filter()
        exact.differentiate()
        for t in range(self.state.periods):
            gaussian.mean_h[t] += rate * (self.state.errors.h[t] - gaussian.mean_h[t])
            gaussian.mean_gradient[t] += rate * (exact.gradient[t] - gaussian.mean_gradient[t])
            gaussian.mean_curvature[t] += rate * (exact.curvature[t] - gaussian.mean_curvature[t])
