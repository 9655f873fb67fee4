from tvpshrink.sampler.collapsed.guide cimport Guide
from tvpshrink.sampler.core.state cimport State
from tvpshrink.sampler.steps.smoother cimport Smoother

# The variances of one coefficient in one lane.
ctypedef struct Version:
    double log_theta
    double sign
    double log_tau2


cdef class Margin:
    cdef State state
    cdef Guide levels, roots
    cdef Smoother smoother
    cdef void* kernel  # a lanes_t
    cdef double* rest
    cdef int count, guest_count
    cdef int* members
    cdef int guests[2]

    cdef bint integrates_level(self, int j, double log_tau2) noexcept nogil
    cdef Version version(self, int j) noexcept nogil
    cdef void open(self, const int* group, int size) noexcept nogil
    cdef void admit(self, int j, bint may_turn_off) noexcept nogil
    cdef void propose(self, int guest, int lane, Version version) noexcept nogil
    cdef void weigh(self, const double* shifts, double* out) noexcept nogil
    cdef void dismiss(self, int lane) noexcept nogil
    cdef void close(self) noexcept nogil

    cdef void fill(self, int position, int lane, int j, Version version) noexcept nogil
    cdef void add_term(self, int j, double sign) noexcept nogil
    cdef void draw_levels(self, int lane) noexcept nogil
