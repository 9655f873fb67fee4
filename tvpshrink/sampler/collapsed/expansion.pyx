"""A Gaussian stand-in for the likelihood of the log variances."""

from libc.math cimport exp

from tvpshrink.sampler.core.moves cimport learning_rate
from tvpshrink.sampler.core.state cimport State


cdef class Expansion(Step):
    """log p(e_t | h_t) is roughly slope_t h_t - curvature_t h_t^2 / 2, whatever the present h.

    The two match the first and second derivative on average over the h of the burn-in.
    """

    def __init__(self, State state):
        super().__init__(state)
        self.curvature = state.memory.scratch(state.stride)
        self.slope = state.memory.scratch(state.stride)
        self.mean_h = state.memory.history("expansion.h", state.stride)
        self.mean_precision = state.memory.history("expansion.precision", state.stride)
        self.count = state.memory.history("expansion.count", 1)

    def start(self):
        cdef int t
        for t in range(self.state.periods):
            self.mean_h[t] = self.state.log_variance[t]
            self.mean_precision[t] = exp(-self.mean_h[t])

    cdef void run(self) noexcept nogil:
        cdef int t
        cdef double rate
        if self.state.is_tuning:
            rate = learning_rate(self.count)
            for t in range(self.state.periods):
                self.mean_h[t] += rate * (self.state.log_variance[t] - self.mean_h[t])
                self.mean_precision[t] += rate * (
                    1 / self.state.variance[t] - self.mean_precision[t]
                )
        self.state.square_residuals()
        for t in range(self.state.periods):
            self.curvature[t] = self.state.square[t] * self.mean_precision[t] / 2
            self.slope[t] = self.curvature[t] * (1 + self.mean_h[t]) - self.state.observed[t] / 2
