from tvpshrink.sampler.collapsed.proposal cimport SpikeSlabProposal
from tvpshrink.sampler.core.state cimport State

cdef enum:
    MOST_PASSES = 3  # of the filter in one visit, each with four lanes
    STRATA = 4  # the candidates for each tau2_j; evidence.h has room for four
    GRAM = 24  # the doubles that a pass gives: six in each lane


cdef class VisitedLevels:
    cdef State state
    cdef SpikeSlabProposal levels
    cdef void* kernel  # an evidence_t
    cdef int count  # of the coefficients being visited: 1 or 2, and 0 between visits
    cdef int coefficients[2]  # j, for each slot
    cdef double subtracted[2]  # the value of each one's level that the response has lost already
    cdef double log_tau2[2][STRATA]  # each one's candidates, among them the present value
    cdef double grams[MOST_PASSES][GRAM]  # as `lanes_likelihood` wrote them in each pass
    cdef double terms[MOST_PASSES][4 * STRATA * STRATA]  # as `evidence_add` did

    cdef void add(self, int j, double subtracted) noexcept nogil
    cdef void integrate(self, int filter_pass, double* out) noexcept nogil
    cdef void draw(self, int filter_pass, int lane) noexcept nogil
    cdef void draw_variances(self, int filter_pass, int lane) noexcept nogil
    cdef double draw_level(self, int slot, double score, double information) noexcept nogil
