"""The shape a of the double gamma prior, with the prior variances integrated out."""

from libc.math cimport M_LN2, exp, expm1, fabs, floor, isfinite, lgamma, log
from scipy.special.cython_special cimport kve

from tvpshrink.sampler.components.shrinkage.base cimport SHAPE, member_size
from tvpshrink.sampler.components.shrinkage.double_gamma cimport DoubleGamma
from tvpshrink.sampler.core.step cimport Step

from tvpshrink.sampler.core.order import Quantity as Q

cdef double EULER = 0.5772156649015329


cdef double log_bessel_series(double order, double log_x) noexcept nogil:
    """log K as the difference of the power series of I_-order and I_order, for order below 1."""
    cdef double half = log_x - M_LN2, square = exp(2 * half), log_gamma = lgamma(1 + order)
    cdef double k = 0, below = 1, above = 1, difference = 0, total = 1
    while below > 1e-17:
        k += 1
        below *= square / (k * (k - order))
        above *= square / (k * (k + order))
        difference += below - above
        total += above
    difference -= total * expm1(lgamma(1 - order) - log_gamma + 2 * order * half)
    return log_gamma - order * half + log(difference / (2 * order))


cpdef double log_bessel_k(double order, double log_x) noexcept nogil:
    """log K_order(x), also where x underflows or K overflows."""
    order = fabs(order)
    if 1e-9 < order < 0.95 and log_x < (0.7 if order > 0.01 else -20):  # it cancels beyond that
        return log_bessel_series(order, log_x)
    if log_x < -20:  # the leading term is all that a double can hold
        if order < 0.5:
            return log(M_LN2 - log_x - EULER)
        return lgamma(order) - order * (log_x - M_LN2) - M_LN2
    cdef double x = exp(log_x), result, ratio, below
    result = log(kve(order, x))
    if not isfinite(result):  # climb from the fractional order, by the recurrence of ratios
        below = order - floor(order)
        result, ratio = log(kve(below, x)), kve(below + 1, x) / kve(below, x)
        while below < order - 0.5:
            result += log(ratio)
            below += 1
            ratio = 1 / ratio + 2 * below / x
    return result - x


cdef class MarginalShape(Step):
    """Step (d): a random-walk Metropolis step for log a, which it overwrites.

    With s = a kappa2, x = sqrt(s) |b| and the Bessel function K, a coefficient b has the density

        sqrt(s / pi) (x / 2)^(a - 1/2) K_(a - 1/2)(x) / Gamma(a).
    """

    updates = Q.NOTHING  # a is part of the prior, which stays stale until the v_j are drawn

    cdef DoubleGamma prior

    def __init__(self, DoubleGamma prior):
        super().__init__(prior.state)
        self.prior = prior

    @property
    def group_name(self):
        return self.prior.group.name

    @property
    def needs(self):
        return self.prior.group.coefficients

    @property
    def integrates_out(self):
        return self.prior.group.variances

    cdef void run(self) noexcept nogil:
        cdef double before = self.log_density(), previous = self.prior.propose(SHAPE)
        self.prior.settle(SHAPE, previous, self.log_density() - before)

    cdef double log_density(self) noexcept nogil:
        cdef int i, count = self.prior.count
        cdef double log_x, order = self.prior.a - 0.5, log_scale = self.prior.log_rate + M_LN2
        cdef double total = self.prior.log_hyperprior()
        total += count * (log_scale / 2 - order * M_LN2 - self.prior.log_gamma)
        for i in range(count):
            log_x = (log_scale + member_size(self.prior, i).log_square) / 2
            total += order * log_x + log_bessel_k(order, log_x)
        return total
