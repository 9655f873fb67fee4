"""Which levels are zero, with all levels and the paths of the roots that are on integrated out."""

from libc.math cimport INFINITY, exp

from tvpshrink.sampler.collapsed.guide cimport Guide, Offer, is_on
from tvpshrink.sampler.collapsed.pairing cimport Pairing
from tvpshrink.sampler.core.kalman cimport Filter
from tvpshrink.sampler.core.moves cimport choose
from tvpshrink.sampler.core.regression cimport Regression, column, log_evidence
from tvpshrink.sampler.core.state cimport Step
from tvpshrink.sampler.kernels.gram cimport gram_eliminate
from tvpshrink.sampler.kernels.series cimport series_add

# A pass costs the same however long the series is, so longer series can afford more.
cdef int PERIODS_A_PASS = 200
cdef int LEAST_PASSES = 2
cdef int MOST_PASSES = 16


cdef class Selection(Step):
    """Whitens the regression, moves the prior of the levels on its Gram matrix, and draws them.

    It leaves `Spike` the whitened residuals, and the series of the levels and the roots now off.
    """

    cdef Regression regression
    cdef Filter filter
    cdef Guide levels, roots
    cdef Pairing pairing
    cdef int passes
    cdef double* stack
    cdef int* positions
    cdef double* tally
    cdef Step rescaling

    def __init__(
        self, Regression regression, Filter filter, Guide levels, Guide roots, Pairing pairing,
        Step rescaling
    ):
        super().__init__(regression.state)
        cdef Py_ssize_t count = self.state.level.count
        self.regression, self.filter = regression, filter
        self.levels, self.roots, self.pairing = levels, roots, pairing
        self.passes = min(max(self.state.periods // PERIODS_A_PASS, LEAST_PASSES), MOST_PASSES)
        # Each depth holds a matrix of half the order of the one before, rounded up to a pair.
        self.stack = self.state.memory.scratch(4 * (count + 8) ** 2)
        self.positions = self.state.memory.indices(count + 1)
        self.tally = self.state.memory.tally("tau_switch")
        self.rescaling = rescaling

    cdef void run(self) noexcept nogil:
        cdef int j, count = self.state.level.count, pitch = self.regression.pitch
        self.whiten()
        self.regression.multiply_out(count)
        if self.state.is_tuning:
            self.pairing.learn(self.regression.gram + pitch + 1, pitch)
        for _ in range(self.passes):
            if self.levels.prior.has_local_variances:
                self.switch_all()
            self.rescaling.run()
        self.regression.draw(count)
        for j in range(count):
            series_add(
                self.state.stride, self.taken(j) - self.state.level.value[j],
                column(self.regression, j + 1), column(self.regression, 0)
            )

    cdef double taken(self, int j) noexcept nogil:
        return self.regression.terms[j + 1].taken

    cdef void whiten(self) noexcept nogil:
        cdef int j
        self.regression.begin(False)
        self.regression.subtract_levels()
        self.filter.clear()
        for j in range(self.state.root.count):
            if is_on(self.roots, j):
                self.filter.add(j, 0)
            else:
                self.regression.subtract_root(j)
                self.regression.add_root(j)
        self.regression.whiten(self.filter)

    cdef void switch_all(self) noexcept nogil:
        cdef int i, count = self.state.level.count
        cdef const int* order = self.pairing.shuffle(count)
        for i in range(count):
            self.positions[i + 1] = order[i] + 1
        self.copy(self.regression.gram, self.regression.pitch, count, self.stack)
        self.descend(self.stack, pitch_of(count), order, count, self.stack + extent(count))

    cdef void descend(
        self, const double* gram, int pitch, const int* order, int count, double* free
    ) noexcept nogil:
        """Visit the levels in `order`, given a Gram matrix with all the others integrated out.

        Each half is visited with the other integrated out. That is O(d^3) in all, like rank-one
        updates of an inverse, but never has to take a prior back out, which would cancel.
        """
        if count <= 2:
            self.switch_pair(gram, pitch, order, count)
            return
        cdef int i, j, first, kept, side, half = (count + 2) // 4 * 2, inner = pitch_of(count)
        for side in range(2):
            first, kept = side * half, count - half if side else half
            for i in range(count):
                self.positions[i + 1] = (first + i) % count + 1
            self.copy(gram, pitch, count, free)
            for i in range(count, kept, -1):
                j = order[self.positions[i] - 1]
                gram_eliminate(i, exp(self.state.level.log_variance[j]), self.taken(j), inner, free)
            self.descend(free, inner, order + first, kept, free + extent(count))

    cdef void copy(self, const double* gram, int pitch, int count, double* out) noexcept nogil:
        """Write the matrix with its rows and columns in the order of `positions`."""
        cdef int i, j, a, b, inner = pitch_of(count)
        for i in range(count + 1):
            a = self.positions[i]
            for j in range(i + 1):
                b = self.positions[j]
                out[i * inner + j] = gram[max(a, b) * pitch + min(a, b)]

    cdef void switch_pair(
        self, const double* gram, int pitch, const int* pair, int count
    ) noexcept nogil:
        """Choose among switching neither level, either or both."""
        cdef int i, lane
        cdef double weights[4]
        cdef double variances[2][2]
        cdef Offer offers[2]
        cdef double information = 0, score = 0, cross = 0, taken = 0, variance, share
        offers[1].log_ratio, variances[1][0], variances[1][1] = -INFINITY, 0, 0
        for i in range(count):
            offers[i] = self.levels.offer_variance(pair[i])
            variances[i][0] = exp(self.state.level.log_variance[pair[i]])
            variances[i][1] = exp(offers[i].size.log_variance)
        if count == 2:
            score, cross, information = gram[2 * pitch], gram[2 * pitch + 1], gram[2 * pitch + 2]
            taken = self.taken(pair[1])
        for lane in range(4):
            variance = variances[1][lane >> 1]
            share = cross / (1 + variance * max(information, 0))
            weights[lane] = log_evidence(variance, taken, information, score) + log_evidence(
                variances[0][lane & 1], self.taken(pair[0]),
                gram[pitch + 1] - share * variance * cross,
                gram[pitch] - share * (variance * score - taken)
            )
            for i in range(2):
                weights[lane] += offers[i].log_ratio if lane >> i & 1 else 0
        lane = choose(self.state, self.tally, weights)
        for i in range(count):
            if lane >> i & 1:
                self.state.level.log_variance[pair[i]] = offers[i].size.log_variance


cdef inline int pitch_of(int count) noexcept nogil:
    return count // 4 * 4 + 4


cdef inline int extent(int count) noexcept nogil:
    return (count + 1) * pitch_of(count)
