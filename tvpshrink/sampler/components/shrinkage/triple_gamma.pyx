"""The triple gamma prior, of which the horseshoe is the case a = c = 1/2."""

from libc.math cimport INFINITY, M_LN2, exp, lgamma, log, log1p

from tvpshrink.sampler.components.shrinkage.base cimport (
    RATE, SHAPE, TAIL, Shrinkage, Size, member_size, set_member_variance
)
from tvpshrink.sampler.core.state cimport State
from tvpshrink.sampler.core.variates cimport (
    log_add, log_gamma_variate, log_gig_variate, uniform
)

from tvpshrink.sampler import spec


cdef class TripleGamma(Shrinkage):
    """rate v_j = g_j / k_j, with g_j ~ Gamma(a, 1), k_j ~ Gamma(c, 1), rate = a kappa2 / (2 c).

    When kappa2 is learned, kappa2 / 2 ~ F(2a, 2c), so that the rate has the law of g_j / k_j too.
    """

    cdef double alphas[3]  # of the beta priors of 2a and 2c, at SHAPE and TAIL
    cdef double betas[3]  # likewise
    cdef double a, c, log_rate  # these follow from `hyper`
    cdef double log_beta  # of the beta function at (a, c)

    def __init__(self, State state, prior, group, method):
        super().__init__(state, group)
        for which, given in ((SHAPE, prior.a), (RATE, prior.kappa2), (TAIL, prior.c)):
            if isinstance(given, spec.HalfBeta):
                self.alphas[which], self.betas[which] = given.alpha, given.beta
            if given is None or isinstance(given, spec.HalfBeta):
                self.learn(which, True)
            else:
                self.hyper[which] = log(given)

    def start(self):
        """a and c start up to a factor exp(1/2) below their prior means, and so below 1/2."""
        cdef int which
        for which in (SHAPE, TAIL):
            if self.is_learned[which]:
                self.hyper[which] = log(
                    self.alphas[which] / (self.alphas[which] + self.betas[which]) / 2
                ) - uniform(self.state.bits) / 2
        self.start_rate()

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
        """For each coefficient b_j draw k_j and then v_j, and forget k_j:

            k_j ~ Gamma(a + c, 1 + rate v_j),   v_j ~ GIG(a - 1/2, 2 k_j rate, b_j^2)

        Then each learned hyperparameter takes a random-walk step given the v_j.
        """
        cdef int i
        cdef double log_k
        cdef Size size
        for i in range(self.count):
            size = member_size(self, i)
            log_k = log_gamma_variate(self.state.bits, self.a + self.c)
            log_k -= log_add(0, size.log_prior_variance + self.log_rate)
            set_member_variance(self, i, log_gig_variate(
                self.state.bits, self.a - 0.5, log_k + self.log_rate + M_LN2, size.log_square
            ))
        self.walk_all()
