"""Which levels are zero, with all levels and the paths of the roots that are on integrated out."""

from libc.math cimport INFINITY, exp

from tvpshrink.sampler.collapsed.levels.rescaling cimport Rescaling
from tvpshrink.sampler.collapsed.pairing cimport Pairing
from tvpshrink.sampler.collapsed.proposal cimport Candidate, SpikeSlabProposal
from tvpshrink.sampler.components.shrinkage.by_coefficient cimport has_local_variance
from tvpshrink.sampler.core.metropolis cimport choose
from tvpshrink.sampler.core.state cimport Block
from tvpshrink.sampler.core.step cimport Step
from tvpshrink.sampler.kernels.gram cimport gram_eliminate
from tvpshrink.sampler.statespace.regression cimport Regression, log_evidence

from tvpshrink.sampler.core.order import Quantity as Q

# A scan costs the same however long the series is, so beside a longer filter a sweep affords more.
cdef int PERIODS_A_SCAN = 200
cdef int LEAST_SCANS = 2
cdef int MOST_SCANS = 16
cdef double FEW_LEVELS = 16  # beyond which the cube of their number makes a scan dear


cdef class LevelSelection(Step):
    """Overwrites every tau2_j and their hyperparameters, given the whitened Gram matrix alone.

    A scan proposes a new tau2_j for each level, pair by pair, and then rescales each group.
    """

    needs = Q.WHITENED_GRAM | Q.LEVEL_PRIOR
    integrates_out = Q.LEVELS
    updates = Q.LEVEL_PRIOR

    cdef Regression regression
    cdef SpikeSlabProposal levels
    cdef Pairing pairing
    cdef list owned  # keeps the `rescalings` alive
    cdef void** rescalings  # (groups) a `Rescaling` for each
    cdef int groups, scans
    cdef bint has_local_variances  # whether any level has one
    cdef double* stack  # a Gram matrix for each depth of `descend`
    cdef int* positions  # (levels + 1) the order for `copy`; the response stays at 0
    cdef double* tally

    def __init__(self, Regression regression, SpikeSlabProposal levels, Pairing pairing, priors):
        super().__init__(regression.state)
        cdef Py_ssize_t count = self.state.level.count
        self.regression, self.levels, self.pairing = regression, levels, pairing
        self.owned = [Rescaling(regression, levels, prior) for prior in priors]
        self.groups = len(priors)
        self.rescalings = <void**>self.state.memory.allocate(self.groups * sizeof(void*))
        for i, rescaling in enumerate(self.owned):
            self.rescalings[i] = <void*>rescaling
        self.has_local_variances = any([prior.has_local_variances for prior in priors])
        cdef double afforded = self.state.periods * min(FEW_LEVELS / count, 1) / PERIODS_A_SCAN
        self.scans = min(max(<int>afforded, LEAST_SCANS), MOST_SCANS)
        # Each depth holds a matrix of half the order of the one before, rounded up to a pair.
        self.stack = self.state.memory.scratch(4 * (count + 8) ** 2)
        self.positions = self.state.memory.indices(count + 1)
        self.tally = self.state.memory.tally("tau_switch")

    cdef void run(self) noexcept nogil:
        cdef int group
        for _ in range(self.scans):
            if self.has_local_variances:
                self.switch_all()
            for group in range(self.groups):
                (<Rescaling>self.rescalings[group]).move()

    cdef double subtracted(self, int j) noexcept nogil:
        return self.regression.terms[j + 1].subtracted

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
        """Move the levels in `order`, given a Gram matrix with all the others integrated out.

        Each half is moved with the other integrated out. That is O(d^3) in all, like rank-one
        updates of an inverse, but never has to take a prior back out, which would cancel. The
        stack is overwritten from `free` on.
        """
        if count <= 2:
            self.switch_pair(gram, pitch, order, count)
            return
        cdef int i, j, first, kept, side, half = (count + 2) // 4 * 2, inner = pitch_of(count)
        cdef double tau2
        for side in range(2):
            first, kept = side * half, count - half if side else half
            for i in range(count):
                self.positions[i + 1] = (first + i) % count + 1
            self.copy(gram, pitch, count, free)
            for i in range(count, kept, -1):
                j = order[self.positions[i] - 1]
                tau2 = exp(self.state.level.log_prior_variance[j])
                gram_eliminate(i, tau2, self.subtracted(j), inner, free)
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
        """Choose among four states. State k has level i's candidate if bit i of k is set.

        Its weight is the evidence of the second level, times that of the first with the second
        integrated out. An absent second level counts as one that is known to be zero.
        """
        cdef int i, k
        cdef Block* level = &self.state.level
        cdef double weights[4]
        cdef double variances[2][2]  # of each level: the present one, and the candidate
        cdef Candidate candidates[2]
        cdef double information = 0, score = 0, cross = 0, subtracted = 0, variance, share
        if not (has_local_variance(level, pair[0]) or has_local_variance(level, pair[count - 1])):
            return
        candidates[0].log_ratio = candidates[1].log_ratio = -INFINITY
        variances[1][0] = variances[1][1] = 0
        for i in range(count):
            variances[i][0] = variances[i][1] = exp(level.log_prior_variance[pair[i]])
            if has_local_variance(level, pair[i]):
                candidates[i] = self.levels.propose_variance(pair[i])
                variances[i][1] = exp(candidates[i].size.log_prior_variance)
        if count == 2:
            score, cross, information = gram[2 * pitch], gram[2 * pitch + 1], gram[2 * pitch + 2]
            subtracted = self.subtracted(pair[1])
        for k in range(4):
            variance = variances[1][k >> 1]
            share = cross / (1 + variance * max(information, 0))
            weights[k] = log_evidence(variance, subtracted, information, score) + log_evidence(
                variances[0][k & 1], self.subtracted(pair[0]),
                gram[pitch + 1] - share * variance * cross,
                gram[pitch] - share * (variance * score - subtracted)
            )
            for i in range(2):
                weights[k] += candidates[i].log_ratio if k >> i & 1 else 0
        k = choose(self.state, self.tally, weights)
        for i in range(count):
            if k >> i & 1:
                level.log_prior_variance[pair[i]] = candidates[i].size.log_prior_variance


cdef inline int pitch_of(int count) noexcept nogil:
    """Of the Gram matrix of the response and `count` levels."""
    return count // 4 * 4 + 4


cdef inline int extent(int count) noexcept nogil:
    """The doubles that such a matrix takes."""
    return (count + 1) * pitch_of(count)
