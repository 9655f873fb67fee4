from tvpshrink.sampler.core.state cimport State


cdef class Rivals:
    cdef State state
    cdef int noise  # the number that stands for the mean of h: that of the roots
    cdef double* covariance  # (roots + 1, roots + 1) tuned: of the roots' sizes and the mean of h

    cdef int draw(self, int j, const int* subset, int size, bint has_noise) noexcept nogil
    cdef double weight(self, int j, int other) noexcept nogil
