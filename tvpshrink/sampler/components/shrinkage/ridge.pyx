"""The ridge prior: one variance for all coefficients of a group."""

from libc.math cimport M_LN2, M_PI, exp, log

from tvpshrink.sampler.components.shrinkage.base cimport (
    RATE, Shrinkage, Size, member_size, set_member_variance
)
from tvpshrink.sampler.core.state cimport State
from tvpshrink.sampler.core.variates cimport log_add, log_gamma_variate

from tvpshrink.sampler import spec


cdef class Ridge(Shrinkage):
    """v_j = 2 / kappa2. A coefficient then changes its size through z alone."""

    cdef double shape, rate  # of the gamma prior of kappa2; 0 if it is fixed

    def __init__(self, State state, prior, group, method):
        super().__init__(state, group)
        self.has_local_variances = False
        if isinstance(prior.kappa2, spec.Gamma):
            self.shape, self.rate = prior.kappa2.shape, prior.kappa2.rate
            self.learn(RATE)
        else:
            self.hyper[RATE] = log(prior.kappa2)

    def start(self):
        self.start_rate()

    cdef void derive(self) noexcept nogil:
        """Overwrites the group's prior variances."""
        cdef int i
        for i in range(self.count):
            set_member_variance(self, i, self.draw_log_variance())

    cdef double log_hyperprior(self) noexcept nogil:
        return self.shape * self.hyper[RATE] - self.rate * exp(self.hyper[RATE])

    cdef double draw_log_variance(self) noexcept nogil:
        return M_LN2 - self.hyper[RATE]

    cdef double log_variance_density(self, double log_variance) noexcept nogil:
        """Given kappa2, v_j has its value with probability one."""
        return 0

    cdef Size resize(self, Size size, double log_square) noexcept nogil:
        return Size(log_square, self.draw_log_variance())

    cdef double log_size_density(self, Size size) noexcept nogil:
        """That of log z^2."""
        cdef double unit = size.log_square - size.log_prior_variance
        return (unit - exp(unit) - log(2 * M_PI)) / 2

    cdef void run(self) noexcept nogil:
        """kappa2 ~ Gamma(shape + n / 2, rate + sum_j b_j^2 / 4), for the n coefficients b_j."""
        if not self.is_learned[RATE]:
            return
        cdef int i
        cdef double log_rate = log(self.rate)
        for i in range(self.count):
            log_rate = log_add(log_rate, member_size(self, i).log_square - 2 * M_LN2)
        self.set_hyper(
            RATE, log_gamma_variate(self.state.bits, self.shape + self.count / 2.0) - log_rate
        )
