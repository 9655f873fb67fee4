"""The double gamma prior, of which the Bayesian Lasso is the case a = 1."""

from libc.math cimport M_LN2, exp, lgamma, log

from tvpshrink.sampler.core.state cimport State
from tvpshrink.sampler.core.variates cimport (
    log_add, log_gamma_variate, log_gig_variate, uniform
)
from tvpshrink.sampler.priors.shrinkage cimport RATE, SHAPE

from tvpshrink.sampler import spec


cdef class DoubleGamma(Shrinkage):
    """v_j ~ Gamma(a, a kappa2 / 2). `run` is step (e), and updates a too if `walks_shape`."""

    def __init__(self, State state, str role, prior, bint walks_shape):
        super().__init__(state, role)
        self.walks_shape = walks_shape and isinstance(prior.a, spec.Gamma)
        for which, given in ((SHAPE, prior.a), (RATE, prior.kappa2)):
            if isinstance(given, spec.Gamma):
                self.shapes[which], self.rates[which] = given.shape, given.rate
                self.learn(which, which == SHAPE)
            else:
                self.hyper[which] = log(given)

    def start(self):
        if self.is_learned[SHAPE]:
            self.hyper[SHAPE] = (
                log(self.shapes[SHAPE] / self.rates[SHAPE]) + uniform(self.state.bits) - 0.5
            )
        if self.is_learned[RATE]:
            self.hyper[RATE] = M_LN2 - self.mean_log_variance()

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

    cdef void run(self) noexcept nogil:
        cdef int j
        cdef double* log_variance = self.block.log_variance
        cdef double top, total = 0
        for j in range(self.block.count):
            log_variance[j] = log_gig_variate(
                self.state.bits, self.a - 0.5, self.log_rate + M_LN2, self.block.log_square[j]
            )
        if self.walks_shape:
            self.walk(SHAPE)
        if not self.is_learned[RATE]:
            return
        top = log_variance[0]
        for j in range(self.block.count):
            top = max(top, log_variance[j])
        for j in range(self.block.count):
            total += exp(log_variance[j] - top)
        self.hyper[RATE] = log_gamma_variate(
            self.state.bits, self.shapes[RATE] + self.block.count * self.a
        ) - log_add(log(self.rates[RATE]), top + log(self.a * total / 2))
        self.derive()
