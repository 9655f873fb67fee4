"""Errors with one variance."""

from libc.math cimport exp, log

from tvpshrink.sampler.core.state cimport State
from tvpshrink.sampler.core.variates cimport log_gamma_variate
from tvpshrink.sampler.kernels.series cimport series_dot
from tvpshrink.sampler.noise.base cimport Noise

from tvpshrink.sampler import spec


cdef class ConstantVariance(Noise):
    """Step (f): sigma2 ~ InverseGamma(c0, C0) with C0 ~ Gamma(g0, G0), or a fixed sigma2."""

    cdef double c0, g0, G0
    cdef double* log_sigma2

    def __init__(self, State state, prior):
        super().__init__(state)
        self.log_sigma2 = state.memory.parameter("log_sigma2", 1)
        state.memory.trace("sigma2", self.log_sigma2, (), True)
        self.has_free_level = isinstance(prior, spec.ConstantVariance)
        if self.has_free_level:
            self.c0, self.g0 = prior.c0, prior.g0
            self.G0 = prior.g0 / (prior.guess * (prior.c0 - 1))
        else:
            self.log_sigma2[0] = log(prior.sigma2)

    def start(self):
        if self.has_free_level:
            self.log_sigma2[0] = self.state.log_variance[0]

    def refresh(self):
        self.shift_level(0)

    cdef double log_level_density(self, double shift) noexcept nogil:
        """With C0 integrated out."""
        cdef double moved = self.log_sigma2[0] + shift
        return -self.c0 * moved - (self.c0 + self.g0) * log(self.G0 + exp(-moved))

    cdef void shift_level(self, double shift) noexcept nogil:
        cdef int t
        cdef double moved = self.log_sigma2[0] + shift, variance = exp(moved)
        self.log_sigma2[0] = moved
        for t in range(self.state.stride):
            self.state.log_variance[t] = moved
            self.state.variance[t] = variance

    cdef void run(self) noexcept nogil:
        """Draw C0 given sigma2, then sigma2 given C0 and the residuals, and forget C0."""
        if not self.has_free_level:
            return
        self.state.square_residuals()
        cdef double scale = exp(log_gamma_variate(self.state.bits, self.g0 + self.c0))
        scale /= self.G0 + exp(-self.log_sigma2[0])
        scale += series_dot(self.state.stride, self.state.square, self.state.observed) / 2
        self.log_sigma2[0] = log(scale) - log_gamma_variate(
            self.state.bits, self.c0 + self.state.observations / 2.0
        )
        self.shift_level(0)
