from tvpshrink.sampler.core.state cimport State


cdef class Pairing:
    cdef State state
    cdef double* affinity
    cdef double* count
    cdef int* order

    cdef void learn(self, const double* gram, int pitch) noexcept nogil
    cdef const int* shuffle(self, int count) noexcept nogil
