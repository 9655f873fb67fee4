"""What the data could tell of a root that is on, were it off."""

from libc.string cimport memset

from tvpshrink.sampler.collapsed.guide cimport Guide, is_on
from tvpshrink.sampler.core.kalman cimport Filter
from tvpshrink.sampler.core.state cimport Step, path, regressor
from tvpshrink.sampler.kernels.series cimport series_dot, series_multiply
from tvpshrink.sampler.steps.smoother cimport Smoother


cdef class Gauge(Step):
    """Tells the guide the information of one root that is on, in each sweep of the burn-in.

    `Spike` measures only those that are off. A threshold that rested on its first few measures
    could lie among the likely sizes, and be a floor: no path from the prior fits the data there.
    """

    cdef Smoother smoother
    cdef Filter filter
    cdef Guide roots
    cdef double* series

    def __init__(self, Smoother smoother, Guide roots):
        super().__init__(smoother.state)
        self.smoother, self.filter, self.roots = smoother, smoother.filter, roots
        self.series = self.state.memory.scratch(4 * self.state.stride)

    cdef void run(self) noexcept nogil:
        cdef int other, stride = self.state.stride
        cdef int j = self.least_measured() if self.state.is_tuning else -1
        if j < 0:
            return
        self.filter.clear()
        for other in range(self.state.root.count):
            if other != j and is_on(self.roots, other):
                self.filter.add(other, 0)
        self.filter.run(self.state.y)
        self.smoother.draw_from_prior(j)
        memset(self.series, 0, 4 * stride * sizeof(double))
        series_multiply(stride, regressor(self.state, j), path(self.state, j), self.series)
        self.filter.whiten(1, self.series)
        self.roots.information[j] = series_dot(stride, self.series, self.series)

    cdef int least_measured(self) noexcept nogil:
        """Of the roots that are on; -1 if none is."""
        cdef int j, best = -1
        cdef const double* counts = self.roots.threshold_count
        for j in range(self.state.root.count):
            if is_on(self.roots, j) and (best < 0 or counts[j] < counts[best]):
                best = j
        return best
