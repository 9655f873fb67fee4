"""What the laws of the tails share: a draw of each w_t given the other periods."""

import numpy as np

from libc.math cimport exp, log
from libc.string cimport memcpy

from tvpshrink.sampler.core.memory cimport address

from tvpshrink.sampler.core.order import Quantity as Q


cdef class MultiplierUpdate(Step):
    """Overwrites each w_t in turn, with the paths of the roots that are on integrated out.

    Given a path that bends to fit a wild period, that period would not look like an outlier. An
    unobserved period keeps w_t = 1. A subclass defines `draw_log_multiplier`.
    """

    updates = Q.TAILS | Q.ERROR_VARIANCE

    def __init__(self, LeaveOneOut leave_one_out):
        super().__init__(leave_one_out.state)
        self.require(
            "draw_log_multiplier",
            <void*>self.draw_log_multiplier != <void*>MultiplierUpdate.draw_log_multiplier
        )
        self.leave_one_out = leave_one_out
        self.usual = self.state.memory.scratch(self.state.stride)
        self.state.errors.add_multiplier(self.state.memory)

    @property
    def needs(self):
        paths = Q.NOTHING if self.leave_one_out.integrates_paths else Q.PATHS
        return Q.LEVELS | Q.FILTER | Q.ERROR_SCALE | Q.TAILS | paths

    @property
    def integrates_out(self):
        return Q.PATHS if self.leave_one_out.integrates_paths else Q.NOTHING

    def series(self):
        """The factor sqrt(w_t) on each error's standard deviation."""
        log_w = np.empty(self.state.periods)
        memcpy(address(log_w), self.state.errors.log_multiplier, log_w.nbytes)
        return {"error_scale": np.exp(log_w / 2)}

    cdef void run(self) noexcept nogil:
        cdef int t
        cdef double* log_w = self.state.errors.log_multiplier
        cdef double before, variance
        cdef Prediction prediction
        self.leave_one_out.begin()
        for t in range(self.state.periods - 1, -1, -1):
            if not self.state.observed[t]:
                continue
            before, variance = log_w[t], self.state.errors.variance[t]
            self.usual[t] = variance * exp(-before) if before else variance
            prediction = self.leave_one_out.predict(t)
            log_w[t] = self.draw_log_multiplier(t, prediction)
            if log_w[t] != before:
                variance = self.usual[t] * exp(log_w[t])
            self.leave_one_out.settle(t, prediction.signal_variance, variance)
        self.state.errors.update()

    cdef double draw_log_multiplier(self, int t, Prediction prediction) noexcept nogil:
        """A new log w_t, by a move that keeps its prior times `log_likelihood`."""
        return self.lacks_override()

    cdef double log_likelihood(self, int t, Prediction prediction, double log_w) noexcept nogil:
        """Of w_t given all other periods, but for a constant.

        It is that of the Gaussian view, with the two terms by which error_variance.pyx differs.
        """
        cdef double own = self.usual[t] * exp(log_w), total = prediction.signal_variance + own
        return (
            (1 - self.state.errors.power) * log_w - self.state.errors.rounding_variance / own
            - log(total) - prediction.error ** 2 / total
        ) / 2
