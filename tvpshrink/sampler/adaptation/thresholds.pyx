"""Tuning of the spike and slab proposals: the thresholds, the slabs, and how often each is on."""

from libc.math cimport exp, log
from libc.string cimport memset

from tvpshrink.sampler.adaptation.running cimport fit_student, learning_rate
from tvpshrink.sampler.collapsed.proposal cimport SpikeSlabProposal, is_on
from tvpshrink.sampler.core.state cimport path, regressor
from tvpshrink.sampler.core.step cimport Adaptation
from tvpshrink.sampler.core.student cimport Student
from tvpshrink.sampler.kernels.series cimport series_dot, series_multiply
from tvpshrink.sampler.statespace.kalman cimport Filter
from tvpshrink.sampler.statespace.smoother cimport Smoother

from tvpshrink.sampler.core.order import Quantity as Q

# A variance times its information, at the threshold. Near 1 the data weigh as much as the prior.
cdef double VISIBLE = 1.5


cdef class ThresholdTuning(Adaptation):
    """Moves each threshold towards log(VISIBLE / information), and fits the slabs and shares."""

    needs = Q.PATHS  # the thresholds say which paths are integrated out, so none may be

    cdef SpikeSlabProposal proposal
    cdef bint is_of_roots
    cdef double* measurements  # (coefficients) how often each one's information has been measured
    cdef double* count  # (1) of its runs

    def __init__(self, SpikeSlabProposal proposal):
        super().__init__(proposal.state)
        self.proposal, self.is_of_roots = proposal, proposal.role == "root"
        self.measurements = self.state.memory.parameter(
            f"tuning.{proposal.role}.measurements", proposal.block.count
        )
        self.count = self.state.memory.parameter(f"tuning.{proposal.role}.count", 1)

    def start(self):
        """All count as on, with a wide slab that is worth ten draws, until the chain knows better.

        A path's mean square about a fitted level is T / 6, and the other paths take more of it.
        """
        cdef int j
        cdef double information, variance = exp(self.state.errors.mean_log_variance())
        for j in range(self.proposal.block.count):
            information = (self.state.x_squares[j] or 1) / variance
            if self.is_of_roots:
                information *= self.state.periods / 10.0
            self.proposal.threshold[j] = log(VISIBLE / information)
            self.proposal.slabs[j] = Student(centre=2, scale=1.5, count=10)
            self.proposal.share[j] = 1

    cdef void run(self) noexcept nogil:
        """It clears `information`, which is positive where this sweep has measured it."""
        cdef int j
        cdef Student* slabs = self.proposal.slabs
        cdef double* share = self.proposal.share
        cdef double* threshold = self.proposal.threshold
        cdef double* information = self.proposal.information
        cdef double shift, rate = learning_rate(self.count)
        for j in range(self.proposal.block.count):
            share[j] += rate * (is_on(self.proposal, j) - share[j])
            if is_on(self.proposal, j):
                fit_student(&slabs[j], self.proposal.position[j] - threshold[j])
            if information[j] > 0:
                shift = log(VISIBLE / information[j]) - threshold[j]
                shift *= learning_rate(&self.measurements[j])
                threshold[j] += shift
                if self.is_of_roots:  # the slab stays where the draws were
                    slabs[j].centre -= share[j] * shift
            information[j] = 0


cdef class ThresholdProbe(Adaptation):
    """Measures the information that one root that is on would have, were it off.

    That is the squared norm of its regressor times a path from the prior, whitened by the other
    roots that are on. It overwrites that path, which must be integrated out.

    `SpikeUpdate` measures only the roots that are off. A threshold that rested on its first few
    measurements could lie among the likely sizes, and the chain would never go below it: no path
    from the prior fits the data there.
    """

    needs = Q.FILTER
    integrates_out = Q.PATHS

    cdef Smoother smoother
    cdef Filter filter
    cdef SpikeSlabProposal roots
    cdef const double* measurements  # those of the `ThresholdTuning`
    cdef double* series  # (4, stride), as the filter whitens four at a time

    def __init__(self, Smoother smoother, ThresholdTuning tuning):
        super().__init__(smoother.state)
        self.smoother, self.filter = smoother, smoother.filter
        self.roots, self.measurements = tuning.proposal, tuning.measurements
        self.series = self.state.memory.scratch(4 * self.state.stride)

    cdef void run(self) noexcept nogil:
        cdef int other, stride = self.state.stride, j = self.least_measured()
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
        cdef const double* counts = self.measurements
        for j in range(self.state.root.count):
            if is_on(self.roots, j) and (best < 0 or counts[j] < counts[best]):
                best = j
        return best
