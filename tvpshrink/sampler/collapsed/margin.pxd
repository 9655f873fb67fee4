from tvpshrink.sampler.collapsed.guests cimport Guests
from tvpshrink.sampler.collapsed.guide cimport Guide, Offer
from tvpshrink.sampler.core.state cimport State
from tvpshrink.sampler.steps.smoother cimport Smoother


cdef class Margin:
    cdef State state
    cdef Guide levels, roots
    cdef Smoother smoother
    cdef Guests guests
    cdef void* kernel  # a lanes_t
    cdef double* rest
    cdef int count
    cdef int* members
    cdef const int* is_resident

    cdef void open(self, const int* group, int size, const int* is_resident) noexcept nogil
    cdef void admit(self, int j, int count, const Offer* sizes) noexcept nogil
    cdef void vary_root(self, const Offer* offers) noexcept nogil
    cdef void admit_offer(self, Offer offer) noexcept nogil
    cdef void weigh(self, int turn, double shift, double* out) noexcept nogil
    cdef void dismiss(self, int turn, int lane) noexcept nogil
    cdef void close(self) noexcept nogil

    cdef bint is_member(self, int j) noexcept nogil
    cdef bint integrates_level(self, int j) noexcept nogil
    cdef double known_level(self, int j) noexcept nogil
    cdef double known_root(self, int j) noexcept nogil
    cdef void fill(self, int position, int j, const double* thetas, double tau2) noexcept nogil
