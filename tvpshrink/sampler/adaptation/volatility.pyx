"""Tuning of the collapsed sampler's moves of stochastic volatility."""

from libc.math cimport atanh, exp, log, sqrt

from tvpshrink.sampler.adaptation.running cimport learning_rate
from tvpshrink.sampler.components.errors.volatility.approximation cimport LikelihoodApproximation
from tvpshrink.sampler.components.errors.volatility.hamiltonian cimport Hamiltonian, Leaps
from tvpshrink.sampler.components.errors.volatility.parameters cimport PHI, SIGMA2
from tvpshrink.sampler.components.errors.volatility.transport cimport Moments, Transport
from tvpshrink.sampler.core.step cimport Adaptation
from tvpshrink.sampler.kernels.series cimport series_exp

from tvpshrink.sampler.core.order import Quantity as Q

cdef double ACCEPTANCE = 0.9  # high: a leap costs little, and a rejection wastes a sweep
cdef double FIRST_LEAPS = 6
cdef double LEAST_LEAPS = 3  # fewer would save next to nothing
cdef double MOST_LEAPS = 24  # bounds the cost where the approximation is poor


cdef class ApproximationTuning(Adaptation):
    """Averages h_t and exp(-h_t), around which the likelihood is expanded."""

    needs = Q.ERROR_SCALE

    cdef LikelihoodApproximation approximation
    cdef double* exp_h  # (stride)
    cdef double* count  # (1) of its runs on this sample

    def __init__(self, LikelihoodApproximation approximation):
        super().__init__(approximation.state)
        self.approximation = approximation
        self.exp_h = self.state.memory.scratch(self.state.stride)
        self.count = self.state.memory.remember("tuning.approximation.count", 1)

    def start(self):
        cdef int t
        for t in range(self.state.periods):
            self.approximation.mean_h[t] = self.state.errors.h[t]
            self.approximation.mean_precision[t] = exp(-self.state.errors.h[t])

    cdef void run(self) noexcept nogil:
        cdef int t
        cdef const double* h = self.state.errors.h
        cdef double* mean_h = self.approximation.mean_h
        cdef double* mean_precision = self.approximation.mean_precision
        cdef double rate = learning_rate(self.count)
        series_exp(self.state.stride, 1, h, self.exp_h)
        for t in range(self.state.periods):
            mean_h[t] += rate * (h[t] - mean_h[t])
            mean_precision[t] += rate * (1 / self.exp_h[t] - mean_precision[t])


cdef class LeapTuning(Adaptation):
    """Takes more leapfrog steps after a rejected trajectory, and fewer after an accepted one."""

    needs = Q.NOTHING

    cdef Hamiltonian hamiltonian

    def __init__(self, Hamiltonian hamiltonian):
        super().__init__(hamiltonian.state)
        self.hamiltonian = hamiltonian

    def start(self):
        self.hamiltonian.leaps.log_count = log(FIRST_LEAPS)

    cdef void run(self) noexcept nogil:
        cdef Leaps* leaps = self.hamiltonian.leaps
        cdef double shortfall = ACCEPTANCE - self.hamiltonian.was_accepted
        leaps.log_count += sqrt(learning_rate(&leaps.tunings)) * shortfall / 2
        leaps.log_count = min(max(leaps.log_count, log(LEAST_LEAPS)), log(MOST_LEAPS))


cdef class TransportTuning(Adaptation):
    """Tracks the means and covariances of u = atanh(phi) and w = log(sigma2)."""

    needs = Q.ERROR_SCALE

    cdef Transport transport

    def __init__(self, Transport transport):
        super().__init__(transport.state)
        self.transport = transport

    def start(self):
        """Widely around phi = 0.9 and sigma2 = 0.05, and worth ten draws."""
        self.transport.moments[0] = Moments(u=1.5, w=-3, uu=0.5, uw=0, ww=1, count=10)

    cdef void run(self) noexcept nogil:
        cdef Moments* m = self.transport.moments
        cdef double u = atanh(self.transport.volatility.values[PHI]) - m.u
        cdef double w = log(self.transport.volatility.values[SIGMA2]) - m.w
        cdef double rate = learning_rate(&m.count)
        m.u += rate * u
        m.w += rate * w
        m.uu += rate * (u * u - m.uu)
        m.uw += rate * (u * w - m.uw)
        m.ww += rate * (w * w - m.ww)
