"""Which levels are zero, with all levels and the paths of the roots that are on integrated out."""

from libc.math cimport INFINITY, exp, log
from libc.string cimport memcpy

from tvpshrink.sampler.collapsed.guide cimport Guide, Offer, is_on
from tvpshrink.sampler.collapsed.pairing cimport Pairing
from tvpshrink.sampler.core.kalman cimport Filter
from tvpshrink.sampler.core.moves cimport Walk, accept_stride, choose, new_walk, stride
from tvpshrink.sampler.core.regression cimport Regression, column
from tvpshrink.sampler.core.state cimport Step
from tvpshrink.sampler.kernels.gram cimport gram_eliminate
from tvpshrink.sampler.kernels.series cimport series_add
from tvpshrink.sampler.priors.shrinkage cimport RATE

cdef int PASSES = 2  # they cost little beside the Gram matrix


cdef class Selection(Step):
    """Whitens the regression, moves each tau2_j and lambda2 on its Gram matrix, and draws levels.

    It leaves `Spike` the whitened residuals, and the series of the levels and the roots now off.
    """

    cdef Regression regression
    cdef Filter filter
    cdef Guide levels, roots
    cdef Pairing pairing
    cdef double* stack
    cdef int* positions
    cdef double* tally
    cdef Walk walk

    def __init__(
        self, Regression regression, Filter filter, Guide levels, Guide roots, Pairing pairing
    ):
        super().__init__(regression.state)
        cdef Py_ssize_t count = self.state.level.count
        self.regression, self.filter = regression, filter
        self.levels, self.roots, self.pairing = levels, roots, pairing
        # Each depth holds a matrix of half the order of the one before, rounded up to a pair.
        self.stack = self.state.memory.scratch(4 * (count + 8) ** 2)
        self.positions = self.state.memory.indices(count + 1)
        self.tally = self.state.memory.tally("tau_switch")
        self.walk = new_walk(self.state, "lambda2_scale")

    cdef void run(self) noexcept nogil:
        cdef int j, count = self.state.level.count, pitch = self.regression.pitch
        self.whiten()
        self.regression.multiply_out(count)
        if self.state.is_tuning:
            self.pairing.learn(self.regression.gram + pitch + 1, pitch)
        for _ in range(PASSES if self.levels.prior.has_local_variances else 0):
            self.switch_all()
        if self.levels.prior.is_learned[RATE]:
            self.rescale()
        self.regression.draw(count)
        for j in range(count):
            series_add(
                self.state.stride, -self.state.level.value[j], column(self.regression, j + 1),
                column(self.regression, 0)
            )

    cdef void whiten(self) noexcept nogil:
        cdef int j
        self.regression.begin(False)
        self.filter.clear()
        for j in range(self.state.root.count):
            if is_on(self.roots, j):
                self.filter.add(j, 0)
            else:
                self.regression.subtract_root(j)
                self.regression.add_root(j)
        self.regression.whiten(self.filter)

    cdef void rescale(self) noexcept nogil:
        """Move lambda2 and hold every tau2_j lambda2, whose prior does not depend on it."""
        cdef int j
        cdef double step, after, before = self.log_scale_density(0)
        cdef double* log_variance = self.state.level.log_variance
        cdef double* hyper = self.levels.prior.hyper
        for _ in range(PASSES):
            step = stride(self.state, self.walk)
            after = self.log_scale_density(step)
            if accept_stride(self.state, self.walk, after - before):
                before = after
                hyper[RATE] += step
                for j in range(self.state.level.count):
                    log_variance[j] -= step
                self.levels.prior.derive()

    cdef double log_scale_density(self, double step) noexcept nogil:
        cdef int p, count = self.state.level.count, pitch = pitch_of(count)
        cdef double* hyper = self.levels.prior.hyper
        cdef double variance, kept = hyper[RATE]
        hyper[RATE] = kept + step
        self.levels.prior.derive()
        cdef double total = self.levels.prior.log_hyperprior()
        hyper[RATE] = kept
        self.levels.prior.derive()
        for p in range(count + 1):
            memcpy(
                self.stack + p * pitch, self.regression.gram + p * self.regression.pitch,
                (p + 1) * sizeof(double)
            )
        for p in range(count, 0, -1):
            variance = exp(self.state.level.log_variance[p - 1] - step)
            total += log_evidence(variance, self.stack[p * pitch + p], self.stack[p * pitch])
            gram_eliminate(p, variance, pitch, self.stack)
        return total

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
        cdef int i, first, kept, side, half = (count + 2) // 4 * 2, inner = pitch_of(count)
        for side in range(2):
            first, kept = side * half, count - half if side else half
            for i in range(count):
                self.positions[i + 1] = (first + i) % count + 1
            self.copy(gram, pitch, count, free)
            for i in range(count, kept, -1):
                gram_eliminate(
                    i, exp(self.state.level.log_variance[order[self.positions[i] - 1]]), inner, free
                )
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
        cdef double information = 0, score = 0, cross = 0, factor
        offers[1].log_ratio, variances[1][0], variances[1][1] = -INFINITY, 0, 0
        for i in range(count):
            offers[i] = self.levels.offer_variance(pair[i])
            variances[i][0] = exp(self.state.level.log_variance[pair[i]])
            variances[i][1] = exp(offers[i].size.log_variance)
        if count == 2:
            score, cross, information = gram[2 * pitch], gram[2 * pitch + 1], gram[2 * pitch + 2]
        for lane in range(4):
            factor = variances[1][lane >> 1] / (1 + variances[1][lane >> 1] * max(information, 0))
            weights[lane] = log_evidence(variances[1][lane >> 1], information, score)
            weights[lane] += log_evidence(
                variances[0][lane & 1], gram[pitch + 1] - factor * cross * cross,
                gram[pitch] - factor * cross * score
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


cdef inline double log_evidence(double variance, double information, double score) noexcept nogil:
    """The log Bayes factor of a N(0, variance) coefficient against none."""
    cdef double precision = 1 + variance * max(information, 0)
    return (variance / precision * score * score - log(precision)) / 2
