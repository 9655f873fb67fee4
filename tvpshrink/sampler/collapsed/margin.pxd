from tvpshrink.sampler.collapsed.guide cimport Guide, Offer
from tvpshrink.sampler.core.state cimport State
from tvpshrink.sampler.steps.smoother cimport Smoother


cdef class Margin:
    cdef State state
    cdef Guide levels, roots
    cdef Smoother smoother
    cdef void* kernel  # a lanes_t
    cdef double* rest
    cdef int count, guest_count
    cdef int* members
    cdef const int* is_resident
    cdef int guests[2]

    cdef void open(self, const int* group, int size, const int* is_resident) noexcept nogil
    cdef void admit(self, Offer offer) noexcept nogil
    cdef bint vary_level(self, double log_tau2) noexcept nogil
    cdef void weigh(self, double shift, double* out) noexcept nogil
    cdef void dismiss(self, int lane) noexcept nogil
    cdef void close(self) noexcept nogil

    cdef bint integrates_level(self, int j) noexcept nogil
    cdef void fill(self, int position, int j, const double* thetas) noexcept nogil
    cdef bint is_member(self, int j) noexcept nogil
    cdef void add_term(self, int j, double level, double drift) noexcept nogil
    cdef void draw_levels(self, int lane) noexcept nogil
