from tvpshrink.sampler.collapsed.guide cimport Guide
from tvpshrink.sampler.core.state cimport State

cdef enum:
    MOST_PASSES = 3  # of the filter in one visit, each with four lanes
    CANDIDATES = 4  # for a tau2
    GRAM = 24  # the doubles that a pass gives: six in each lane


cdef class Guests:
    cdef State state
    cdef Guide levels
    cdef void* kernel  # an evidence_t
    cdef int count
    cdef int members[2]
    cdef double taken[2]
    cdef double log_variances[2][CANDIDATES]
    cdef double grams[MOST_PASSES][GRAM]
    cdef double terms[MOST_PASSES][4 * CANDIDATES * CANDIDATES]

    cdef void admit(self, int j, double taken) noexcept nogil
    cdef void integrate(self, int turn, double* out) noexcept nogil
    cdef void draw(self, int turn, int lane) noexcept nogil
    cdef void draw_variances(self, int turn, int lane) noexcept nogil
    cdef double draw_level(self, int guest, double score, double information) noexcept nogil
