"""Which coefficient jumped. With persistent regressors, any of several explains a shift in y."""

from libc.math cimport log

from tvpshrink.sampler.core.metropolis cimport accept
from tvpshrink.sampler.core.variates cimport uniform
from tvpshrink.sampler.kernels.increments cimport backward_t, backward_widen

cdef double LEAST_EFFECT = 1  # in error variances; the scan itself soon renews a smaller one
cdef double MOST_GROWTH = 1e5  # of a variance's share in Cov(y); beyond it half the digits are lost


cdef class Handover:
    """Passes a period's largest effect on y, theta_j psi_jt x_jt^2, to another mover.

    The giver gets the taker's psi. The largest effect stays the same, and the same move from there
    undoes this one, so the ratio is that of the likelihood and of one psi's prior.
    """

    def __init__(self, PsiPrior prior, IncrementLikelihood likelihood):
        self.state, self.prior, self.likelihood = prior.state, prior, likelihood
        self.tally = self.state.memory.tally("psi_handover")

    cdef void run(self, int t, const double* thetas, double** psi) noexcept nogil:
        """The backward pass must stand at t. Both arrays have an element for each mover."""
        cdef backward_t* b = &self.likelihood.backward
        cdef const double* x = b.x + <size_t>t * b.width
        cdef int i, taker, giver = -1, movers = self.likelihood.movers
        cdef double size, effect = LEAST_EFFECT * self.state.errors.variance[t]
        for i in range(movers):
            if thetas[i] * psi[i][t] * x[i] ** 2 > effect:
                giver, effect = i, thetas[i] * psi[i][t] * x[i] ** 2
        for _ in range(movers // 2 if giver >= 0 else 0):
            taker = (giver + 1 + <int>(uniform(self.state.bits) * (movers - 1))) % movers
            size = effect / (thetas[taker] * x[taker] ** 2)
            if psi[taker][t] < psi[giver][t] and self.accept_pair(
                taker, thetas[taker] * (size - psi[taker][t]),
                giver, thetas[giver] * (psi[taker][t] - psi[giver][t]),
                self.prior.log_ratio(size, psi[giver][t])
            ):
                psi[giver][t], psi[taker][t] = psi[taker][t], size
                giver = taker

    cdef bint accept_pair(
        self, int taker, double gain, int giver, double loss, double log_ratio
    ) noexcept nogil:
        """Add `gain` to one variance and then `loss` to another, each as in increments.h."""
        cdef backward_t* b = &self.likelihood.backward
        cdef double cross = b.information[taker * b.width + giver]
        cdef double first = 1 + gain * b.information[taker * b.width + taker], share = gain / first
        cdef double score = b.score[giver] - share * b.score[taker] * cross
        cdef double information = b.information[giver * b.width + giver] - share * cross ** 2
        cdef double second = 1 + loss * information
        if not (first < MOST_GROWTH and second > 1 / MOST_GROWTH):
            return False
        log_ratio += (share * b.score[taker] ** 2 + loss / second * score ** 2) / 2
        if not accept(self.state, self.tally, log_ratio - log(first * second) / 2):
            return False
        backward_widen(b, taker, share)
        backward_widen(b, giver, loss / second)
        return True
