"""The likelihood of the volatility with paths integrated out, and its gradient."""

from libc.math cimport exp
from libc.string cimport memcpy, memset

from tvpshrink.sampler.collapsed.proposal cimport is_on
from tvpshrink.sampler.core.memory cimport contains
from tvpshrink.sampler.kernels.series cimport series_dot, series_weighted_dot

cdef double DIFFUSE = 21  # a log tau2 this far above its threshold costs the filter 9 digits
cdef int MOST_MEMBERS = 8  # up to which levels join, since a pass costs the square of its states


cdef class NoiseLikelihood(LeaveOneOut):
    """Integrates out the paths of its members, and those of their levels that are on.

    With u and D from the disturbance smoother, and the error variance v, period t has

        gradient = v (u^2 - D) / 2,    curvature = v^2 u^2 D / 2.

    The second is the mean of the observed and the expected information. Call `open`; then
    `run_filter` after each change of h or of a member's root, before `value` or `differentiate`;
    and `close`.
    """

    def __init__(self, SpikeSlabProposal levels, SpikeSlabProposal roots, Smoother smoother):
        super().__init__(smoother.filter, roots)
        self.levels, self.smoother = levels, smoother
        self.members = self.state.memory.indices(self.state.root.count)
        self.gradient = self.state.memory.scratch(self.state.stride)
        self.curvature = self.state.memory.scratch(self.state.stride)

    cdef void open(self, int visited) noexcept nogil:
        """The members are the roots that are on. With `visited` not -1, so is that root, and so
        are coefficients whose level is on. None of this depends on h or on the visited root."""
        cdef int j
        cdef double level
        self.count = 0
        for j in range(self.state.root.count):
            if j == visited or is_on(self.roots, j):
                self.members[self.count] = j
                self.count += 1
        for j in range(self.state.root.count if visited >= 0 else 0):
            if self.count < MOST_MEMBERS and self.integrates_level(j):
                if not contains(self.members, self.count, j):
                    self.members[self.count] = j
                    self.count += 1
        memcpy(self.target, self.state.y, self.state.stride * sizeof(double))
        for j in range(self.state.level.count):
            if contains(self.members, self.count, j):
                level = 0 if self.integrates_level(j) else self.state.level.value[j]
                self.state.subtract_term(j, level, 0, self.target)
            else:
                self.state.subtract_coefficient(j, self.target)

    cdef void run_filter(self) noexcept nogil:
        """This also makes the error variance current."""
        cdef int i, j
        self.state.errors.update()
        self.filter.clear()
        for i in range(self.count):
            j = self.members[i]
            self.filter.add(
                j, exp(self.state.level.log_prior_variance[j]) if self.integrates_level(j) else 0
            )
        self.filter.run(self.target)
        self.run = self.filter.last_run()

    cdef double value(self) noexcept nogil:
        """That of the Gaussian view, with the two terms by which error_variance.pyx differs."""
        cdef int stride = self.state.stride
        cdef const double* observed = self.state.observed
        cdef double terms = series_dot(stride, observed, self.state.errors.h)
        terms *= 1 - self.state.errors.power
        if self.state.errors.rounding_variance:
            terms -= self.state.errors.rounding_variance * series_weighted_dot(
                stride, observed, observed, self.state.errors.variance
            )
        return self.filter.log_likelihood() + terms / 2

    cdef void differentiate(self) noexcept nogil:
        cdef int t
        cdef double variance, signal_variance, square, rounding
        memset(self.score, 0, self.count * sizeof(double))
        memset(self.information, 0, self.count * self.count * sizeof(double))
        for t in range(self.state.periods - 1, -1, -1):
            if not self.state.observed[t]:
                continue
            variance = self.state.errors.variance[t]
            signal_variance = self.predict(t).signal_variance
            self.settle(t, signal_variance, variance)
            square, rounding = variance * self.own_score ** 2, self.state.errors.rounding_variance
            self.gradient[t] = (
                square - variance * self.own_information
                + 1 - self.state.errors.power + rounding / variance
            ) / 2
            self.curvature[t] = (
                square * variance * max(self.own_information, 0) + rounding / variance
            ) / 2

    cdef void close(self) noexcept nogil:
        """Draw all that was integrated out, given the h and the roots in the state."""
        cdef int i
        self.state.errors.update()
        self.smoother.begin(self.target)
        for i in range(self.count):
            self.smoother.add(self.members[i], self.integrates_level(self.members[i]))
        self.smoother.finish()

    cdef bint integrates_level(self, int j) noexcept nogil:
        return 0 < self.levels.position[j] - self.levels.threshold[j] < DIFFUSE
