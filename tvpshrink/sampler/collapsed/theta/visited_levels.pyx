"""The levels of the one or two coefficients that are being visited, and their prior variances."""

from libc.math cimport exp, sqrt

from tvpshrink.sampler.collapsed.theta.strata cimport stratify
from tvpshrink.sampler.components.shrinkage.by_coefficient cimport (
    has_local_variance, log_variance_density
)
from tvpshrink.sampler.core.state cimport Block, assign_z
from tvpshrink.sampler.core.variates cimport normal, uniform


cdef extern from "evidence.h" nogil:
    ctypedef struct evidence_t:
        int count[2]
        double subtracted[2]
        double variance[2][4]
        double log_weight[2][4]

    int LOWER(int i, int j)
    void evidence_add(const evidence_t* e, const double* gram, double* terms, double* out)


cdef class VisitedLevels:
    """Integrates the levels out, and sums over candidates for each tau2_j.

    A path can stand in for its level, and a level is where a path starts, so theta_j moves far more
    freely if tau2_j may follow. The first coefficient added has slot 0, and the second slot 1.
    """

    def __init__(self, SpikeSlabProposal levels):
        self.state, self.levels = levels.state, levels
        self.kernel = self.state.memory.allocate(sizeof(evidence_t))

    cdef void add(self, int j, double subtracted) noexcept nogil:
        """Give level j the next slot, and draw its candidates, weighted by prior over proposal."""
        cdef evidence_t* k = <evidence_t*>self.kernel
        cdef Block* level = &self.state.level
        cdef int i, slot = self.count
        cdef double* logs = self.log_tau2[slot]
        cdef double* weights = k.log_weight[slot]
        if slot == 0:  # a second that is absent is a level that is known to be zero
            k.count[1], k.subtracted[1], k.variance[1][0], k.log_weight[1][0] = 1, 0, 0, 0
        k.count[slot], logs[0], weights[0] = 1, level.log_prior_variance[j], 0
        if has_local_variance(level, j):
            k.count[slot] = STRATA
            stratify(self.levels, j, STRATA, logs, weights)
            for i in range(STRATA):
                weights[i] = log_variance_density(level, j, logs[i]) - weights[i]
        for i in range(k.count[slot]):
            k.variance[slot][i] = exp(logs[i])
        self.coefficients[slot] = j
        self.subtracted[slot] = k.subtracted[slot] = subtracted
        self.count += 1

    cdef void integrate(self, int filter_pass, double* out) noexcept nogil:
        """Turn four log likelihoods given the subtracted levels into marginal ones, in place."""
        cdef evidence_t* k = <evidence_t*>self.kernel
        evidence_add(k, self.grams[filter_pass], self.terms[filter_pass], out)

    cdef void draw(self, int filter_pass, int lane) noexcept nogil:
        """Overwrite the variances and then the levels by a draw from their law in one lane.

        The first level is drawn with the second integrated out, and the second given the first.
        """
        cdef const double* gram = self.grams[filter_pass] + lane
        cdef double score = gram[4 * LOWER(2, 0)], information = gram[4 * LOWER(2, 2)]
        cdef double cross = gram[4 * LOWER(2, 1)], variance = 0, subtracted = 0, share, change
        self.draw_variances(filter_pass, lane)
        if self.count == 2:
            variance = exp(self.state.level.log_prior_variance[self.coefficients[1]])
            subtracted = self.subtracted[1]
        share = cross / (1 + variance * information)
        change = self.draw_level(
            0, gram[4 * LOWER(1, 0)] - share * (variance * score - subtracted),
            max(gram[4 * LOWER(1, 1)] - share * variance * cross, 0)
        )
        if self.count == 2:
            self.draw_level(1, score - cross * change, information)

    cdef void draw_variances(self, int filter_pass, int lane) noexcept nogil:
        """Choose a pair of candidates, in proportion to its term of the marginal likelihood."""
        cdef evidence_t* k = <evidence_t*>self.kernel
        cdef const double* terms = self.terms[filter_pass] + lane
        cdef double* log_tau2 = self.state.level.log_prior_variance
        cdef int i, pair = k.count[0] * k.count[1] - 1
        cdef double point = 0
        for i in range(pair + 1):
            point += terms[4 * i]
        point *= uniform(self.state.bits)
        while pair > 0 and point >= terms[4 * pair]:
            point -= terms[4 * pair]
            pair -= 1
        log_tau2[self.coefficients[0]] = self.log_tau2[0][pair % k.count[0]]
        if self.count == 2:
            log_tau2[self.coefficients[1]] = self.log_tau2[1][pair // k.count[0]]

    cdef double draw_level(self, int slot, double score, double information) noexcept nogil:
        """Draw a level, and return it less the subtracted value s.

        It is N(V (score + information s), V), with 1 / V = 1 / tau2_j + information.
        """
        cdef int j = self.coefficients[slot]
        cdef double deviation = exp(self.state.level.log_prior_variance[j] / 2)
        cdef double precision = 1 + deviation * deviation * information
        assign_z(
            &self.state.level, j,
            deviation * (score + information * self.subtracted[slot]) / precision
            + normal(self.state.bits) / sqrt(precision)
        )
        return self.state.level.value[j] - self.subtracted[slot]
