"""Moves of a_tau and lambda2 that take the tau2_j along, with all levels integrated out."""

from libc.math cimport exp
from libc.string cimport memcpy

from tvpshrink.sampler.adaptation.random_walk cimport accept_step, draw_step, new_walk
from tvpshrink.sampler.collapsed.proposal cimport is_on
from tvpshrink.sampler.components.shrinkage.base cimport RATE, SHAPE
from tvpshrink.sampler.components.shrinkage.by_coefficient cimport log_variance_density
from tvpshrink.sampler.kernels.gram cimport gram_eliminate
from tvpshrink.sampler.statespace.regression cimport log_evidence

# Where many levels are on, nothing else moves lambda2 far, and their rival roots wait for it.
cdef double FURTHER_WALKS = 10  # of lambda2 in a scan, if all are on
cdef double MANY_LEVELS = 16  # a smaller group gets fewer


cdef class Rescaling:
    """Overwrites one group's a_tau, lambda2 and tau2_j. It is a part of `LevelSelection`.

    A step u in log lambda2 holds every tau2_j lambda2. One in log a_tau multiplies by exp(-u) the
    depth of every log tau2_j below its threshold. What is held has nearly a fixed prior.
    """

    def __init__(self, Regression regression, SpikeSlabProposal levels, Shrinkage prior):
        self.state = regression.state
        self.regression, self.levels, self.prior = regression, levels, prior
        self.gram = self.state.memory.scratch((self.state.level.count + 1) * regression.pitch)
        self.previous = self.state.memory.scratch(self.state.level.count)
        for which in (SHAPE, RATE):
            name = prior.group.label(f"{prior.names[which]}_scale")
            self.walks[which] = new_walk(self.state, name)

    cdef void move(self) noexcept nogil:
        cdef int which
        cdef double density = 0
        if self.prior.is_learned[SHAPE] or self.prior.is_learned[RATE]:
            density = self.log_density()
        for which in range(SHAPE, RATE + 1):
            if self.prior.is_learned[which]:
                for _ in range(self.rate_walks() if which == RATE else 1):
                    density = self.walk(which, density)

    cdef int rate_walks(self) noexcept nogil:
        """They grow with the square of the share that is on, so a sparse group has one."""
        cdef int i
        cdef double share = 0
        for i in range(self.prior.count):
            share += self.levels.share[self.prior.members[i]] / self.prior.count
        return 1 + <int>(FURTHER_WALKS * share * share * min(self.prior.count / MANY_LEVELS, 1))

    cdef double walk(self, int which, double before) noexcept nogil:
        """One Metropolis-Hastings step. It takes the log density before, and returns that after."""
        cdef int i, j, count = self.state.level.count
        cdef double* log_tau2 = self.state.level.log_prior_variance
        cdef const double* threshold = self.levels.threshold
        cdef double step = draw_step(self.state, self.walks[which]), factor = exp(-step)
        cdef double after, log_jacobian = 0, hyper = self.prior.hyper[which]
        memcpy(self.previous, log_tau2, count * sizeof(double))
        for i in range(self.prior.count):
            j = self.prior.members[i]
            if which == RATE:
                log_tau2[j] -= step
            elif not is_on(self.levels, j):
                log_tau2[j] = threshold[j] - factor * (threshold[j] - log_tau2[j])
                log_jacobian -= step
        self.prior.set_hyper(which, hyper + step)
        after = self.log_density()
        if accept_step(self.state, self.walks[which], after - before + log_jacobian):
            return after
        memcpy(log_tau2, self.previous, count * sizeof(double))
        self.prior.set_hyper(which, hyper)
        return before

    cdef double log_density(self) noexcept nogil:
        """The group's hyperprior and prior of log tau2_j, times the evidence of all levels."""
        cdef int p, count = self.state.level.count, pitch = self.regression.pitch
        cdef double log_tau2, tau2, subtracted, total = self.prior.log_hyperprior()
        for p in range(count + 1):
            memcpy(
                self.gram + p * pitch, self.regression.gram + p * pitch, (p + 1) * sizeof(double)
            )
        for p in range(count, 0, -1):
            log_tau2 = self.state.level.log_prior_variance[p - 1]
            tau2, subtracted = exp(log_tau2), self.regression.terms[p].subtracted
            if self.state.level.prior[p - 1] == <void*>self.prior:
                total += log_variance_density(&self.state.level, p - 1, log_tau2)
            total += log_evidence(tau2, subtracted, self.gram[p * pitch + p], self.gram[p * pitch])
            gram_eliminate(p, tau2, subtracted, pitch, self.gram)
        return total
