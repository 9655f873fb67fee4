"""The levels of the one or two roots that are being visited, and their prior variances."""

from libc.math cimport exp, sqrt

from tvpshrink.sampler.collapsed.strata cimport stratify
from tvpshrink.sampler.core.state cimport assign_score
from tvpshrink.sampler.core.variates cimport normal, uniform


cdef extern from "evidence.h" nogil:
    ctypedef struct evidence_t:
        int count[2]
        double taken[2]
        double variance[2][4]
        double log_weight[2][4]

    int LOWER(int i, int j)
    void evidence_add(const evidence_t* e, const double* gram, double* terms, double* out)


cdef class Guests:
    """Integrates the levels out, and sums over candidates for each tau2.

    A path can stand in for its level, and a level is where a path starts, so theta_j moves far more
    freely if tau2_j may follow. A `turn` is a pass of the filter, which fills that one of `grams`.
    """

    def __init__(self, Guide levels):
        self.state, self.levels = levels.state, levels
        self.kernel = self.state.memory.scratch(sizeof(evidence_t))

    cdef void admit(self, int j, double taken) noexcept nogil:
        """`taken` is the value of the level in the fit that has been taken from the response."""
        cdef evidence_t* k = <evidence_t*>self.kernel
        cdef int i, guest = self.count
        cdef double* logs = self.log_variances[guest]
        cdef double* weights = k.log_weight[guest]
        if guest == 0:  # a second that is absent is a level that is known to be zero
            k.count[1], k.taken[1], k.variance[1][0], k.log_weight[1][0] = 1, 0, 0, 0
        k.count[guest], logs[0], weights[0] = 1, self.state.level.log_variance[j], 0
        if self.levels.prior.has_local_variances:
            k.count[guest] = CANDIDATES
            stratify(self.levels, j, CANDIDATES, logs, weights)
            for i in range(CANDIDATES):
                weights[i] = self.levels.prior.log_variance_density(logs[i]) - weights[i]
        for i in range(k.count[guest]):
            k.variance[guest][i] = exp(logs[i])
        self.members[guest], self.taken[guest], k.taken[guest] = j, taken, taken
        self.count += 1

    cdef void integrate(self, int turn, double* out) noexcept nogil:
        """Turn four log likelihoods given the levels that were taken into marginal ones."""
        evidence_add(<evidence_t*>self.kernel, self.grams[turn], self.terms[turn], out)

    cdef void draw(self, int turn, int lane) noexcept nogil:
        """Draw the variances and then the levels, from their law in one lane."""
        cdef const double* gram = self.grams[turn] + lane
        cdef double score = gram[4 * LOWER(2, 0)], own = gram[4 * LOWER(2, 2)]
        cdef double cross = gram[4 * LOWER(2, 1)], variance = 0, taken = 0, share, change
        self.draw_variances(turn, lane)
        if self.count == 2:
            variance, taken = exp(self.state.level.log_variance[self.members[1]]), self.taken[1]
        share = cross / (1 + variance * own)
        change = self.draw_level(
            0, gram[4 * LOWER(1, 0)] - share * (variance * score - taken),
            max(gram[4 * LOWER(1, 1)] - share * variance * cross, 0)
        )
        if self.count == 2:
            self.draw_level(1, score - cross * change, own)

    cdef void draw_variances(self, int turn, int lane) noexcept nogil:
        cdef evidence_t* k = <evidence_t*>self.kernel
        cdef const double* terms = self.terms[turn] + lane
        cdef int i, pair = k.count[0] * k.count[1] - 1
        cdef double point = 0
        for i in range(pair + 1):
            point += terms[4 * i]
        point *= uniform(self.state.bits)
        while pair > 0 and point >= terms[4 * pair]:
            point -= terms[4 * pair]
            pair -= 1
        self.state.level.log_variance[self.members[0]] = self.log_variances[0][pair % k.count[0]]
        if self.count == 2:
            pair //= k.count[0]
            self.state.level.log_variance[self.members[1]] = self.log_variances[1][pair]

    cdef double draw_level(self, int guest, double score, double information) noexcept nogil:
        """Returns how far it is from the one that was taken."""
        cdef int j = self.members[guest]
        cdef double deviation = exp(self.state.level.log_variance[j] / 2)
        cdef double precision = 1 + deviation * deviation * information
        assign_score(
            &self.state.level, j,
            deviation * (score + information * self.taken[guest]) / precision
            + normal(self.state.bits) / sqrt(precision)
        )
        return self.state.level.value[j] - self.taken[guest]
