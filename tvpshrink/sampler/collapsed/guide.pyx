"""Which coefficients the data can see, and proposals to change that."""

from libc.math cimport exp, log

from tvpshrink.sampler.core.moves cimport draw_slab, fit_slab, learning_rate, log_slab_density
from tvpshrink.sampler.core.state cimport State
from tvpshrink.sampler.priors.shrinkage cimport size_of

import os
cdef double VISIBLE = float(os.environ.get("VISIBLE", 1))  # a variance times its information, at the threshold


cdef class Guide(Step):
    """A root is on when log theta_j is above its threshold, and a level when log tau2_j is.

    Any thresholds give the same posterior. `run` tunes them, with the share of sweeps in which each
    coefficient is on and a slab for how far above its threshold it then lies.
    """

    def __init__(self, State state, str role, Shrinkage prior):
        super().__init__(state)
        self.prior = prior
        self.block = &state.level if role == "level" else &state.root
        self.position = self.block.log_variance if role == "level" else self.block.log_square
        cdef int count = self.block.count
        self.threshold = state.memory.parameter(f"{role}.threshold", count)
        self.threshold_count = state.memory.parameter(f"{role}.threshold_count", count)
        self.slabs = <Slab*>state.memory.parameter(f"{role}.slabs", 3 * count)
        self.share = state.memory.parameter(f"{role}.share", count)
        self.count = state.memory.parameter(f"{role}.count", 1)
        self.information = state.memory.scratch(count)

    def start(self):
        cdef int j
        cdef double information, variance = exp(self.state.mean_log_variance())
        for j in range(self.block.count):
            information = (self.state.energy[j] or 1) / variance
            if self.block == &self.state.root:
                information *= self.state.periods / 10.0
            self.threshold[j] = log(VISIBLE / information)
            self.slabs[j] = Slab(centre=2, spread=1.5, count=10)
            self.share[j] = 1

    cdef void run(self) noexcept nogil:
        """Learn from `information`, which is positive where this sweep has measured it."""
        if not self.state.is_tuning:
            return
        cdef int j
        cdef double rate = learning_rate(self.count)
        for j in range(self.block.count):
            self.share[j] += rate * (is_on(self, j) - self.share[j])
            if is_on(self, j):
                fit_slab(&self.slabs[j], self.position[j] - self.threshold[j])
            if self.information[j] > 0:
                self.threshold[j] += learning_rate(&self.threshold_count[j]) * (
                    log(VISIBLE / self.information[j]) - self.threshold[j]
                )
            self.information[j] = 0

    cdef Switch switch_size(self, int j) noexcept nogil:
        """For a root: from the prior if it is on, and from its slab if it is off."""
        cdef Size size
        if is_on(self, j):
            size = self.prior.draw_size()
        else:
            size = self.prior.size_at(self.threshold[j] + draw_slab(self.state, &self.slabs[j]))
        return Switch(size, self.log_ratio(
            j, size.log_square, self.prior.log_size_density(size_of(self.block, j)),
            self.prior.log_size_density(size)
        ))

    cdef Switch switch_variance(self, int j) noexcept nogil:
        """Likewise for the prior variance of a level that is integrated out."""
        cdef double there
        if is_on(self, j):
            there = self.prior.draw_log_variance()
        else:
            there = self.threshold[j] + draw_slab(self.state, &self.slabs[j])
        return Switch(Size(0, there), self.log_ratio(
            j, there, self.prior.log_variance_density(self.position[j]),
            self.prior.log_variance_density(there)
        ))

    cdef double log_ratio(
        self, int j, double there, double prior_here, double prior_there
    ) noexcept nogil:
        """The prior cancels against a proposal that comes from it."""
        cdef double ratio = 0, threshold = self.threshold[j]
        if not is_on(self, j):
            ratio += prior_there - log_slab_density(&self.slabs[j], there - threshold)
        if not there > threshold:
            ratio -= prior_here - log_slab_density(&self.slabs[j], self.position[j] - threshold)
        return ratio
