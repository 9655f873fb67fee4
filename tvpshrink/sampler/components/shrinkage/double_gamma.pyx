"""The double gamma prior, of which the Bayesian Lasso is the case a = 1."""

from libc.math cimport M_LN2, exp, lgamma, log, sqrt

from tvpshrink.sampler.components.shrinkage.base cimport (
    RATE, SHAPE, member_size, set_member_variance
)
from tvpshrink.sampler.core.state cimport State
from tvpshrink.sampler.core.variates cimport (
    log_add, log_gamma_variate, log_gig_variate, uniform
)

from tvpshrink.sampler import spec


cdef class DoubleGamma(Shrinkage):
    """v_j ~ Gamma(a, a kappa2 / 2).

    Algorithm 1 moves a with the v_j integrated out. The collapsed sampler has better moves for
    that, and here adds only a cheap one given the v_j.
    """

    def __init__(self, State state, prior, group, method):
        super().__init__(state, group)
        self.walks_shape = method == "collapsed" and isinstance(prior.a, spec.Gamma)
        for which, given in ((SHAPE, prior.a), (RATE, prior.kappa2)):
            if isinstance(given, spec.Gamma):
                self.shapes[which], self.rates[which] = given.shape, given.rate
                self.learn(which, which == SHAPE)
            else:
                self.hyper[which] = log(given)

    @property
    def needs(self):
        return self.group.coefficients  # the v_j are drawn afresh

    def steps(self):
        if self.walks_shape or not self.is_learned[SHAPE]:
            return [self]
        # It loads SciPy, which the default sampler need not wait for.
        from tvpshrink.sampler.components.shrinkage.marginal_shape import MarginalShape
        return [MarginalShape(self), self]

    def start(self):
        """a starts within a factor exp(1/2) of its prior mean."""
        if self.is_learned[SHAPE]:
            self.hyper[SHAPE] = (
                log(self.shapes[SHAPE] / self.rates[SHAPE]) + uniform(self.state.bits) - 0.5
            )
        self.start_rate()

    cdef void derive(self) noexcept nogil:
        self.a = exp(self.hyper[SHAPE])
        self.log_rate = self.hyper[SHAPE] + self.hyper[RATE] - M_LN2
        self.log_gamma = lgamma(self.a)

    cdef double log_hyperprior(self) noexcept nogil:
        cdef int i
        cdef double total = 0
        for i in range(2):
            if self.is_learned[i]:
                total += self.shapes[i] * self.hyper[i] - self.rates[i] * exp(self.hyper[i])
        return total

    cdef double draw_log_variance(self) noexcept nogil:
        return log_gamma_variate(self.state.bits, self.a) - self.log_rate

    cdef double log_variance_density(self, double log_variance) noexcept nogil:
        cdef double unit = log_variance + self.log_rate
        return self.a * unit - exp(unit) - self.log_gamma

    cdef double likely_variance(self, double log_square) noexcept nogil:
        """The mode of the GIG law in `run`. As b shrinks it follows b^2 if a < 1/2, and else stays.

        At a = 1/2 that law has a long, flat top, and the 0.01 settles on one end of it.
        """
        cdef double p = self.a - 0.5
        cdef double total = abs(p) + sqrt(p * p + 0.01 + 2 * exp(log_square + self.log_rate))
        return log(total / 2) - self.log_rate if p > 0 else log_square - log(total)

    cdef void run(self) noexcept nogil:
        """Step (e). For the n coefficients b_j, and the prior Gamma(d1, d2) of kappa2:

            v_j ~ GIG(a - 1/2, a kappa2, b_j^2),   kappa2 ~ Gamma(d1 + n a, d2 + a sum_j v_j / 2)
        """
        cdef int i
        cdef double top, total = 0
        for i in range(self.count):
            set_member_variance(self, i, log_gig_variate(
                self.state.bits, self.a - 0.5, self.log_rate + M_LN2,
                member_size(self, i).log_square
            ))
        if self.walks_shape:
            self.walk(SHAPE)
        if not self.is_learned[RATE]:
            return
        top = member_size(self, 0).log_prior_variance
        for i in range(self.count):
            top = max(top, member_size(self, i).log_prior_variance)
        for i in range(self.count):
            total += exp(member_size(self, i).log_prior_variance - top)
        self.hyper[RATE] = log_gamma_variate(
            self.state.bits, self.shapes[RATE] + self.count * self.a
        ) - log_add(log(self.rates[RATE]), top + log(self.a * total / 2))
        self.derive()
