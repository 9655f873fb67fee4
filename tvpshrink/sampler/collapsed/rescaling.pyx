"""Moves of a_tau and lambda2 that take the tau2_j along, with all levels integrated out."""

from libc.math cimport exp
from libc.string cimport memcpy

from tvpshrink.sampler.collapsed.guide cimport Guide, is_on
from tvpshrink.sampler.core.moves cimport Walk, accept_stride, new_walk, stride
from tvpshrink.sampler.core.regression cimport Regression, log_evidence
from tvpshrink.sampler.core.state cimport Step
from tvpshrink.sampler.kernels.gram cimport gram_eliminate
from tvpshrink.sampler.priors.shrinkage cimport RATE, SHAPE, Shrinkage


cdef class Rescaling(Step):
    """It reads the regression's Gram matrix, so `Selection` runs it, before drawing the levels.

    A move of lambda2 holds every tau2_j lambda2. One of a_tau holds a_tau times the depth of every
    log tau2_j that is below its threshold. Either way, what is held has nearly a fixed prior.
    """

    cdef Regression regression
    cdef Guide levels
    cdef Shrinkage prior
    cdef double* gram
    cdef double* kept
    cdef Walk walks[2]

    def __init__(self, Regression regression, Guide levels):
        super().__init__(regression.state)
        self.regression, self.levels, self.prior = regression, levels, levels.prior
        self.gram = self.state.memory.scratch((self.state.level.count + 1) * regression.pitch)
        self.kept = self.state.memory.scratch(self.state.level.count)
        for which in (SHAPE, RATE):
            self.walks[which] = new_walk(self.state, f"{self.prior.names[which]}_scale")

    cdef void run(self) noexcept nogil:
        cdef int which
        cdef double density = 0
        if self.prior.is_learned[SHAPE] or self.prior.is_learned[RATE]:
            density = self.log_density()
        for which in range(SHAPE, RATE + 1):
            if self.prior.is_learned[which]:
                density = self.walk(which, density)

    cdef double walk(self, int which, double before) noexcept nogil:
        """Takes and returns the log density."""
        cdef int j, count = self.state.level.count
        cdef double* log_variance = self.state.level.log_variance
        cdef const double* threshold = self.levels.threshold
        cdef double step = stride(self.state, self.walks[which]), factor = exp(-step)
        cdef double after, log_jacobian = 0, hyper = self.prior.hyper[which]
        memcpy(self.kept, log_variance, count * sizeof(double))
        for j in range(count):
            if which == RATE:
                log_variance[j] -= step
            elif not is_on(self.levels, j):
                log_variance[j] = threshold[j] - factor * (threshold[j] - log_variance[j])
                log_jacobian -= step
        self.prior.set_hyper(which, hyper + step)
        after = self.log_density()
        if accept_stride(self.state, self.walks[which], after - before + log_jacobian):
            return after
        memcpy(log_variance, self.kept, count * sizeof(double))
        self.prior.set_hyper(which, hyper)
        return before

    cdef double log_density(self) noexcept nogil:
        """Of the hyperparameters and the log variances."""
        cdef int p, count = self.state.level.count, pitch = self.regression.pitch
        cdef double log_variance, variance, taken, total = self.prior.log_hyperprior()
        for p in range(count + 1):
            memcpy(
                self.gram + p * pitch, self.regression.gram + p * pitch, (p + 1) * sizeof(double)
            )
        for p in range(count, 0, -1):
            log_variance = self.state.level.log_variance[p - 1]
            variance, taken = exp(log_variance), self.regression.terms[p].taken
            total += self.prior.log_variance_density(log_variance)
            total += log_evidence(variance, taken, self.gram[p * pitch + p], self.gram[p * pitch])
            gram_eliminate(p, variance, taken, pitch, self.gram)
        return total
