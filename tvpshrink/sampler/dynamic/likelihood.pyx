"""The likelihood of psi, with the levels and paths of some coefficients integrated out."""

from libc.math cimport exp
from libc.string cimport memcpy

from tvpshrink.sampler.core.memory cimport contains
from tvpshrink.sampler.kernels.increments cimport backward_log_likelihood
from tvpshrink.sampler.statespace.kalman cimport FilterRun

cdef double DIFFUSE = 1e6  # a prior this much wider than the likelihood costs the filter 6 digits


cdef class IncrementLikelihood:
    """Write `members`, `count` and `movers`; then call `open`, `evaluate` at will, and `close`.

    The paths of the other roots must be current. The members' levels and paths mean nothing
    between `open` and `close`.
    """

    def __init__(self, Visibility visibility, Smoother smoother):
        cdef State state = smoother.state
        cdef Py_ssize_t most = state.root.count, width = most // 4 * 4 + 4
        self.state, self.visibility, self.smoother = state, visibility, smoother
        self.members = state.memory.indices(most)
        self.level_variances = state.memory.scratch(most)
        self.rest = state.memory.scratch(state.stride)
        self.backward.periods = state.periods
        self.backward.score = state.memory.scratch(width)
        self.backward.information = state.memory.scratch(most * width)
        self.backward.work = state.memory.scratch(width)

    cdef void open(self) noexcept nogil:
        cdef int i, j
        cdef double variance, widest = DIFFUSE * exp(self.state.errors.mean_log_variance())
        memcpy(self.rest, self.state.y, self.state.stride * sizeof(double))
        for j in range(self.state.level.count):
            if not contains(self.members, self.count, j):
                self.state.subtract_coefficient(j, self.rest)
        for i in range(self.count):
            j = self.members[i]
            variance = exp(self.state.level.log_prior_variance[j])
            self.level_variances[i] = variance if variance * self.state.x_squares[j] < widest else 0
            if not self.level_variances[i]:
                self.state.subtract_term(j, self.state.level.value[j], 0, self.rest)

    cdef void swap(self, int a, int b) noexcept nogil:
        """Let two members change places while it is open."""
        cdef double* variances = self.level_variances
        self.members[a], self.members[b] = self.members[b], self.members[a]
        variances[a], variances[b] = variances[b], variances[a]

    cdef double evaluate(self) noexcept nogil:
        """Run the filter at the present theta and psi, and return the log likelihood."""
        cdef int i
        cdef backward_t* b = &self.backward
        self.smoother.filter.clear()
        for i in range(self.count):
            self.smoother.filter.add(self.members[i], self.level_variances[i])
        self.smoother.filter.run(self.rest)
        cdef FilterRun run = self.smoother.filter.last_run()
        b.states, b.width = self.count, run.width
        b.x, b.gain, b.innovation, b.precision = run.x, run.gain, run.innovation, run.precision
        return backward_log_likelihood(b)

    cdef void close(self) noexcept nogil:
        """Draw all that was integrated out."""
        cdef int i
        self.smoother.begin(self.rest)
        for i in range(self.count):
            self.smoother.add(self.members[i], self.level_variances[i] > 0)
        self.smoother.finish()
