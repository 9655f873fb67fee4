"""Errors with one variance."""

from libc.math cimport exp, log

from tvpshrink.sampler.components.errors.scale cimport ErrorScale
from tvpshrink.sampler.core.state cimport State
from tvpshrink.sampler.core.variates cimport log_gamma_variate
from tvpshrink.sampler.kernels.series cimport series_dot, series_fill

from tvpshrink.sampler import spec
from tvpshrink.sampler.core.order import Quantity as Q


cdef class ConstantVariance(ErrorScale):
    """h_t = log sigma2, with sigma2 ~ InverseGamma(c0, C0) and C0 ~ Gamma(g0, G0), or fixed."""

    needs = Q.FIT | Q.ERROR_SCALE
    updates = Q.ERROR_SCALE | Q.ERROR_VARIANCE

    cdef double c0, g0, G0
    cdef bint is_mirrored
    cdef double* log_sigma2  # (1)

    def __init__(self, State state, prior, bint is_mirrored):
        super().__init__(state)
        self.is_mirrored = is_mirrored
        state.errors.is_constant = True
        self.log_sigma2 = state.memory.parameter("log_sigma2", 1)
        state.memory.trace("sigma2", self.log_sigma2, (), True)
        self.can_shift = isinstance(prior, spec.ConstantVariance)
        if self.can_shift:
            self.c0, self.g0 = prior.c0, prior.g0
            self.G0 = prior.g0 / (prior.guess * (prior.c0 - 1))
        else:
            self.log_sigma2[0] = log(prior.sigma2)

    def start(self):
        if self.can_shift:
            self.log_sigma2[0] = self.state.errors.h[0]

    def refresh(self):
        self.assign(self.log_sigma2[0])

    cdef void assign(self, double log_sigma2) noexcept nogil:
        self.log_sigma2[0] = log_sigma2
        series_fill(self.state.stride, log_sigma2, self.state.errors.h)
        self.state.errors.update()

    cdef double log_shift_density(self, double shift) noexcept nogil:
        """With C0 integrated out."""
        cdef double moved = self.log_sigma2[0] + shift
        return -self.c0 * moved - (self.c0 + self.g0) * log(self.G0 + exp(-moved))

    cdef void shift(self, double shift) noexcept nogil:
        self.assign(self.log_sigma2[0] + shift)

    cdef void run(self) noexcept nogil:
        """Step (f). For n observed periods draw C0 and then sigma2, and forget C0:

            C0 ~ Gamma(g0 + c0, G0 + 1 / sigma2),   sigma2 ~ InverseGamma(c0 + n / 2, C0 + e'e / 2)
        """
        if not self.can_shift:
            return
        self.state.square_residuals()
        cdef double scale = exp(log_gamma_variate(self.state.bits, self.g0 + self.c0))
        scale /= self.G0 + exp(-self.log_sigma2[0])
        scale += series_dot(self.state.stride, self.state.errors.squares, self.state.observed) / 2
        cdef double shape = self.c0 + self.state.errors.total_weight / 2
        cdef double log_scale = log(scale)
        if self.is_mirrored:
            self.assign(log_scale - self.mirrored(shape, log_scale - self.log_sigma2[0]))
        else:
            self.assign(log_scale - log_gamma_variate(self.state.bits, shape))

    cdef double mirrored(self, double shape, double present) noexcept nogil:
        """Of the present log gamma variate and three new ones, that of the opposite rank.

        This ordered overrelaxation (Neal 1998) offsets the memory that the paths give sigma2.
        """
        cdef double values[4]
        cdef int i, k, rank = 0
        values[0] = present
        for i in range(1, 4):
            values[i] = log_gamma_variate(self.state.bits, shape)
            rank += values[i] < present
            for k in range(i, 0, -1):
                if values[k] < values[k - 1]:
                    values[k - 1], values[k] = values[k], values[k - 1]
        return values[3 - rank]
