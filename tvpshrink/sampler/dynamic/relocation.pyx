"""The date of a jump, which a move of one psi at a time could change only by way of two jumps."""

from libc.math cimport INFINITY, log

from tvpshrink.sampler.core.metropolis cimport record
from tvpshrink.sampler.core.state cimport psi_of
from tvpshrink.sampler.core.variates cimport uniform
from tvpshrink.sampler.kernels.increments cimport backward_profile, jump_gains
from tvpshrink.sampler.kernels.series cimport series_exp, series_sum

cdef double BAR = 8  # times the least variance that shows; the scan soon moves a smaller increment


cdef class Relocation:
    """Takes one jump out, and draws its date anew from the whole sample.

    A draw from the prior fills its place. Putting the jump at another date displaces the psi there,
    so all outcomes share T + 1 exchangeable values, and only their likelihoods differ. One backward
    pass gives them all. The values that count as jumps stay the same, and so does the chance of
    choosing each.
    """

    def __init__(self, PsiPrior prior, IncrementLikelihood likelihood):
        cdef State state = prior.state
        self.state, self.prior, self.likelihood = state, prior, likelihood
        self.scores = state.memory.scratch(state.stride)
        self.informations = state.memory.scratch(state.stride)
        self.weights = state.memory.scratch(state.stride)
        self.tally = state.memory.tally("psi_date")

    cdef void run(self) noexcept nogil:
        cdef Jump jump = self.choose_jump()
        if jump.i < 0:
            return
        cdef int j = self.likelihood.members[jump.i], t = jump.t
        cdef double* psi = psi_of(self.state, j)
        cdef double theta = self.state.root.value[j] ** 2, size = psi[t]
        self.prior.draw(1, psi + t)
        if theta * psi[t] < jump.bar:
            self.likelihood.evaluate()
            backward_profile(&self.likelihood.backward, jump.i, self.scores, self.informations)
            jump_gains(
                self.state.stride, theta * size, jump.bar, theta, psi, self.scores,
                self.informations, self.weights
            )
            t = self.choose_period(t)
        record(self.tally, t != jump.t)
        psi[t] = size

    cdef Jump choose_jump(self) noexcept nogil:
        """One of all the movers' jumps, by the log of how far it exceeds the bar."""
        cdef int i, j, t
        cdef const double* psi
        cdef double theta, bar, weight, total = 0
        cdef Jump chosen = Jump(-1, 0, 0)
        for i in range(self.likelihood.movers):
            j = self.likelihood.members[i]
            psi, theta = psi_of(self.state, j), self.state.root.value[j] ** 2
            bar = BAR * self.likelihood.visibility.least_seen(j)
            for t in range(self.state.periods):
                if theta * psi[t] > bar:
                    weight = log(theta * psi[t] / bar)
                    total += weight
                    if uniform(self.state.bits) * total < weight:
                        chosen = Jump(i, t, bar)
        return chosen

    cdef int choose_period(self, int present) noexcept nogil:
        """In proportion to the exponentials of `weights`, which it overwrites."""
        cdef int t, periods = self.state.periods
        cdef double* weights = self.weights
        cdef double top = -INFINITY
        for t in range(periods):
            top = max(top, weights[t])
        for t in range(self.state.stride):
            weights[t] -= top
        series_exp(self.state.stride, 1, weights, weights)
        cdef double point = uniform(self.state.bits) * series_sum(periods, weights)
        for t in range(periods):
            point -= weights[t]
            if point < 0:
                return t
        return present
