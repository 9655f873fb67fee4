"""The ridge prior: one variance for all coefficients."""

from libc.math cimport M_LN2, M_PI, exp, log

from tvpshrink.sampler.core.state cimport State
from tvpshrink.sampler.core.variates cimport log_add, log_gamma_variate
from tvpshrink.sampler.priors.shrinkage cimport RATE, Shrinkage, Size

from tvpshrink.sampler import spec


cdef class Ridge(Shrinkage):
    """v_j = 2 / kappa2. The size of a coefficient is then all in its score."""

    cdef double shape, rate  # of the gamma prior of kappa2

    def __init__(self, State state, str role, prior):
        super().__init__(state, role)
        self.has_local_variances = False
        if isinstance(prior.kappa2, spec.Gamma):
            self.shape, self.rate = prior.kappa2.shape, prior.kappa2.rate
            self.learn(RATE)
        else:
            self.hyper[RATE] = log(prior.kappa2)

    def start(self):
        if self.is_learned[RATE]:
            self.hyper[RATE] = M_LN2 - self.mean_log_variance()

    cdef void derive(self) noexcept nogil:
        cdef int j
        for j in range(self.block.count):
            self.block.log_variance[j] = self.draw_log_variance()

    cdef double log_hyperprior(self) noexcept nogil:
        return self.shape * self.hyper[RATE] - self.rate * exp(self.hyper[RATE])

    cdef double draw_log_variance(self) noexcept nogil:
        return M_LN2 - self.hyper[RATE]

    cdef Size size_at(self, double log_square) noexcept nogil:
        return Size(log_square, self.draw_log_variance())

    cdef Size resize(self, Size size, double log_square) noexcept nogil:
        return self.size_at(log_square)

    cdef double log_size_density(self, Size size) noexcept nogil:
        cdef double unit = size.log_square - size.log_variance
        return (unit - exp(unit) - log(2 * M_PI)) / 2

    cdef void run(self) noexcept nogil:
        if not self.is_learned[RATE]:
            return
        cdef int j
        cdef double log_rate = log(self.rate)
        for j in range(self.block.count):
            log_rate = log_add(log_rate, self.block.log_square[j] - 2 * M_LN2)
        self.hyper[RATE] = (
            log_gamma_variate(self.state.bits, self.shape + self.block.count / 2.0) - log_rate
        )
        self.derive()
