"""The independent form of the dynamic triple gamma (Knaus and Frühwirth-Schnatter)."""

from libc.math cimport exp, lgamma, log

from tvpshrink.sampler.core.variates cimport fill_cauchy_squares, log_gamma_variate


cdef class PsiPrior:
    """psi ~ InverseGamma(c, lambda) with lambda ~ Gamma(a, a / c). Without lambda, psi ~ F(2a, 2c).

    It gives the state its psi. `columns` says which column of x each level of the state is.
    """

    def __init__(self, State state, prior, columns):
        cdef int j
        self.state, self.a, self.c = state, prior.a, prior.c
        self.log_beta = lgamma(self.a) + lgamma(self.c) - lgamma(self.a + self.c)
        self.is_dynamic = state.memory.indices(state.root.count)
        for j in range(state.root.count):
            self.is_dynamic[j] = columns[j] in prior.columns
            self.count += self.is_dynamic[j]
        if self.count:
            state.add_psi()

    cdef void draw(self, int count, double* out) noexcept nogil:
        """Independent draws. The horseshoe's are squares of Cauchy variates."""
        cdef int t
        if self.a == self.c == 0.5:
            fill_cauchy_squares(self.state.bits, count, out)
            return
        for t in range(count):
            out[t] = log_gamma_variate(self.state.bits, self.a)
            out[t] = self.c / self.a * exp(out[t] - log_gamma_variate(self.state.bits, self.c))

    cdef double log_density(self, double psi) noexcept nogil:
        """The log density of log psi, with its constant."""
        cdef double odds = self.a / self.c * psi
        return self.a * log(odds) - (self.a + self.c) * log(1 + odds) - self.log_beta

    cdef double log_ratio(self, double psi, double base) noexcept nogil:
        """That at `psi` less that at `base`, for half the logarithms.

        The first ratio is bounded as `psi` grows, so that an overflow cannot make it likely.
        """
        cdef double tail = self.c + self.a * psi, base_tail = self.c + self.a * base
        return self.a * log(psi / tail * (base_tail / base)) - self.c * log(tail / base_tail)
