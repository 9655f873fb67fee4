from tvpshrink.sampler.core.state cimport State


cdef class Pairing:
    cdef State state
    cdef double* affinity  # (levels, levels) tuned: the mean squared cosine of whitened regressors
    cdef int* order  # (levels) what `shuffle` returns, until it is called again

    cdef const int* shuffle(self, int count) noexcept nogil
