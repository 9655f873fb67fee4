"""Outlier states: now and then the standard deviation of an error is many times the usual one."""

import math

import numpy as np

from libc.math cimport exp, log, log1p, sqrt

from tvpshrink.sampler.components.errors.tails.base cimport MultiplierUpdate
from tvpshrink.sampler.core.memory cimport Memory
from tvpshrink.sampler.core.metropolis cimport exponentiate
from tvpshrink.sampler.core.variates cimport log_gamma_variate, uniform
from tvpshrink.sampler.statespace.leave_one_out cimport LeaveOneOut, Prediction

from tvpshrink.sampler import spec

cdef enum:
    SIZES = 7  # the length of `spec.Outliers.SIZES`


cdef class OutlierStates(MultiplierUpdate):
    """Overwrites every state by a Gibbs draw, and then the probabilities of an outlier.

    Each array has an element for the two kinds of period: usual ones, and those that are wild.
    """

    cdef int* kinds  # (periods) 1 if wild, else 0
    cdef double* probabilities  # (2)
    cdef double alphas[2]  # of their beta priors; 0 if the probability is fixed
    cdef double betas[2]
    cdef double log_sizes[SIZES]  # log w
    cdef double log_shares[2][SIZES]  # the log probability of each size, given an outlier

    def __init__(self, LeaveOneOut leave_one_out, prior, is_wild):
        super().__init__(leave_one_out)
        cdef Memory memory = self.state.memory
        self.kinds = self.state.memory.indices(self.state.periods)
        for t in np.flatnonzero(is_wild):
            self.kinds[t] = 1
        self.log_sizes = [2 * math.log(size) for size in prior.SIZES]
        self.probabilities = memory.parameter("outlier_probabilities", 2)
        names = ("p_outlier", "p_wild_outlier")
        for kind, given in enumerate((prior.probability, prior.wild_probability)):
            self.log_shares[kind] = [math.log(share) for share in prior.SHARES[kind]]
            if isinstance(given, spec.Beta):
                self.alphas[kind], self.betas[kind] = given.alpha, given.beta
                given = given.alpha / (given.alpha + given.beta)
            self.probabilities[kind] = given
            memory.trace(names[kind], &self.probabilities[kind], ())

    cdef void run(self) noexcept nogil:
        """With m outliers among the n periods of a kind, p ~ Beta(alpha + m, beta + n - m)."""
        cdef int t, kind
        cdef double counts[2][2]
        cdef double log_odds
        MultiplierUpdate.run(self)
        counts[0][0] = counts[0][1] = counts[1][0] = counts[1][1] = 0
        for t in range(self.state.periods):
            counts[self.kinds[t]][self.state.errors.log_multiplier[t] > 0] += self.state.observed[t]
        for kind in range(2):
            if self.alphas[kind]:
                log_odds = log_gamma_variate(self.state.bits, self.alphas[kind] + counts[kind][1])
                log_odds -= log_gamma_variate(self.state.bits, self.betas[kind] + counts[kind][0])
                self.probabilities[kind] = 1 / (1 + exp(-log_odds))

    cdef double draw_log_multiplier(self, int t, Prediction prediction) noexcept nogil:
        """By inversion, with the outliers first. A bound on their share spares most of the work."""
        cdef int size, kind = self.kinds[t]
        cdef double p = self.probabilities[kind], point = uniform(self.state.bits)
        cdef double usual = self.usual[t], total = usual + prediction.signal_variance
        cdef double weights[SIZES + 1]
        # No size has a likelihood of more than this many times that of w_t = 1.
        cdef double bound = sqrt(total / usual) * exp(
            (prediction.error ** 2 / total + self.state.errors.rounding_variance / usual) / 2
        )
        if point * (1 - p) > p * bound:
            return 0

        for size in range(SIZES):
            weights[size] = log(p) + self.log_shares[kind][size]
            weights[size] += self.log_likelihood(t, prediction, self.log_sizes[size])
        weights[SIZES] = log1p(-p) + self.log_likelihood(t, prediction, 0)
        exponentiate(SIZES + 1, weights)
        total = 0
        for size in range(SIZES + 1):
            total += weights[size]
        point *= total
        for size in range(SIZES):
            point -= weights[size]
            if point < 0:
                return self.log_sizes[size]
        return 0
