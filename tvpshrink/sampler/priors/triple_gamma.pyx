"""The triple gamma prior, of which the horseshoe is the case a = c = 1/2."""

from libc.math cimport INFINITY, M_LN2, exp, lgamma, log, log1p

from tvpshrink.sampler.core.state cimport State
from tvpshrink.sampler.core.variates cimport (
    log_add, log_gamma_variate, log_gig_variate, uniform
)
from tvpshrink.sampler.priors.shrinkage cimport RATE, SHAPE, TAIL, Shrinkage

from tvpshrink.sampler import spec


cdef class TripleGamma(Shrinkage):
    """rate v_j = g_j / k_j, with g_j ~ Gamma(a, 1), k_j ~ Gamma(c, 1), rate = a kappa2 / (2 c).

    When kappa2 is learned, kappa2 / 2 ~ F(2a, 2c), so that the rate has the law of g_j / k_j too.
    """

    cdef double alphas[3]  # of the beta priors of 2a and 2c
    cdef double betas[3]
    cdef double a, c, log_rate, log_beta

    def __init__(self, State state, str role, prior):
        super().__init__(state, role)
        for which, given in ((SHAPE, prior.a), (RATE, prior.kappa2), (TAIL, prior.c)):
            if isinstance(given, spec.HalfBeta):
                self.alphas[which], self.betas[which] = given.alpha, given.beta
            if given is None or isinstance(given, spec.HalfBeta):
                self.learn(which, True)
            else:
                self.hyper[which] = log(given)

    def start(self):
        cdef int which
        for which in (SHAPE, TAIL):
            if self.is_learned[which]:
                self.hyper[which] = log(
                    self.alphas[which] / (self.alphas[which] + self.betas[which]) / 2
                ) - uniform(self.state.bits) / 2
        if self.is_learned[RATE]:
            self.hyper[RATE] = M_LN2 - self.mean_log_variance()

    cdef void derive(self) noexcept nogil:
        self.a, self.c = exp(self.hyper[SHAPE]), exp(self.hyper[TAIL])
        self.log_rate = self.hyper[SHAPE] + self.hyper[RATE] - self.hyper[TAIL] - M_LN2
        self.log_beta = lgamma(self.a) + lgamma(self.c) - lgamma(self.a + self.c)

    cdef double log_hyperprior(self) noexcept nogil:
        cdef int which
        cdef double doubled, total = self.log_variance_density(0) if self.is_learned[RATE] else 0
        for which in range(3):
            if which != RATE and self.is_learned[which]:
                doubled = 2 * exp(self.hyper[which])
                if doubled >= 1:
                    return -INFINITY
                total += self.alphas[which] * self.hyper[which]
                total += (self.betas[which] - 1) * log1p(-doubled)
        return total

    cdef double draw_log_variance(self) noexcept nogil:
        cdef double numerator = log_gamma_variate(self.state.bits, self.a)
        return numerator - log_gamma_variate(self.state.bits, self.c) - self.log_rate

    cdef double log_variance_density(self, double log_variance) noexcept nogil:
        cdef double unit = log_variance + self.log_rate
        return self.a * unit - (self.a + self.c) * log_add(0, unit) - self.log_beta

    cdef void run(self) noexcept nogil:
        """Draw k_j given v_j, then v_j given k_j and the coefficient, and forget k_j."""
        cdef int j, which
        cdef double log_k
        for j in range(self.block.count):
            log_k = log_gamma_variate(self.state.bits, self.a + self.c)
            log_k -= log_add(0, self.block.log_variance[j] + self.log_rate)
            self.block.log_variance[j] = log_gig_variate(
                self.state.bits, self.a - 0.5, log_k + self.log_rate + M_LN2,
                self.block.log_square[j]
            )
        for which in range(3):
            if self.is_learned[which]:
                self.walk(which)
