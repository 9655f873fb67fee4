from tvpshrink.sampler.collapsed.guide cimport Guide
from tvpshrink.sampler.collapsed.pairing cimport Pairing
from tvpshrink.sampler.core.state cimport State

# Running moments of a root's size.
ctypedef struct Mixing:
    double last, mean, variance, jump


cdef class Schedule:
    cdef State state
    cdef Guide levels, roots
    cdef Pairing pairing
    cdef Mixing* mixing
    cdef double* count
    cdef double* slowness

    cdef const int* order
    cdef int done, anchor_count
    cdef int anchors[2]
    cdef int* is_resident
    cdef int* group  # first those that are `fresh`, then any anchors that are not
    cdef int fresh, size

    cdef void begin(self) noexcept nogil
    cdef bint next_group(self) noexcept nogil
    cdef bint join_groups(self) noexcept nogil
    cdef int mirror_passes(self, int j) noexcept nogil
    cdef int revisits(self) noexcept nogil
    cdef int draw_slow(self, int other) noexcept nogil
    cdef double noisiness(self) noexcept nogil
    cdef double autocorrelation(self, int j) noexcept nogil
    cdef void learn(self) noexcept nogil
    cdef void choose_residents(self) noexcept nogil
    cdef void choose_anchors(self) noexcept nogil
