"""Each period given all the others, with the paths integrated out, in one backward pass."""

from libc.string cimport memcpy, memset

from tvpshrink.sampler.collapsed.proposal cimport is_on


cdef class LeaveOneOut:
    """Lets a step redraw every period's error variance in turn, in O(T k^2) for all of them.

    With the filter's innovation v, its variance F and the gain g, the disturbance smoother is

        u = v / F - g'r,     D = 1 / F + g'N g,
        r <- r + x u,        N <- N + D x x' - x (N g)' - (N g) x'.

    The leave-one-out error is u / D, and its variance 1 / D (de Jong 1989). Adding delta to the
    period's error variance changes Cov(y) by rank one, and leaves the filter of all earlier
    periods as it is. So with c = D x - N g and s = delta / (1 + delta D), the pass goes on from

        r <- r - s u c,      N <- N - s c c'.

    Call `begin`, and then `predict` and `settle` for each observed period, from the last.
    """

    def __init__(self, Filter filter, SpikeSlabProposal roots):
        cdef State state = filter.state
        cdef Py_ssize_t most = state.root.count
        self.state, self.filter, self.roots = state, filter, roots
        self.target = state.memory.scratch(state.stride)
        self.score = state.memory.scratch(most)
        self.information = state.memory.scratch(most * most)
        self.pull = state.memory.scratch(most)

    @property
    def integrates_paths(self):
        return self.roots is not None

    cdef void begin(self) noexcept nogil:
        """Filter the response, given the levels and the paths of the roots that are off."""
        cdef int j
        memcpy(self.target, self.state.y, self.state.stride * sizeof(double))
        self.filter.clear()
        for j in range(self.state.level.count):
            if self.roots is not None and j < self.state.root.count and is_on(self.roots, j):
                self.state.subtract_term(j, self.state.level.value[j], 0, self.target)
                self.filter.add(j, 0)
            else:
                self.state.subtract_coefficient(j, self.target)
        self.filter.run(self.target)
        self.run = self.filter.last_run()
        memset(self.score, 0, self.filter.count * sizeof(double))
        memset(self.information, 0, self.filter.count * self.filter.count * sizeof(double))

    cdef Prediction predict(self, int t) noexcept nogil:
        cdef int i, j, count = self.filter.count
        cdef const double* gain = self.run.gain + <size_t>t * self.run.width
        cdef double pull, information = self.run.precision[t]
        cdef double score = self.run.innovation[t] * information
        for i in range(count):
            pull = 0
            for j in range(count):
                pull += self.information[i * count + j] * gain[j]
            self.pull[i] = pull
            score -= gain[i] * self.score[i]
            information += gain[i] * pull
        self.own_score, self.own_information = score, information
        cdef double variance = 1 / information
        return Prediction(score * variance, max(variance - self.state.errors.variance[t], 0))

    cdef void settle(self, int t, double signal_variance, double variance) noexcept nogil:
        """Pass period t, whose error variance is now `variance`.

        `errors.variance` must hold the old one until the pass has ended.
        """
        cdef int i, j, count = self.filter.count
        cdef const double* x = self.run.x + <size_t>t * self.run.width
        cdef double* pull = self.pull
        cdef double* row
        cdef double own = self.own_information, c_i
        # 1 + delta D, in a form that does not cancel when a huge variance goes.
        cdef double share = variance - self.state.errors.variance[t]
        share /= own * (signal_variance + variance)
        for i in range(count):
            c_i, row = own * x[i] - pull[i], self.information + i * count
            self.score[i] += (x[i] - share * c_i) * self.own_score
            for j in range(count):
                row[j] += c_i * x[j] - x[i] * pull[j] - share * c_i * (own * x[j] - pull[j])
