from tvpshrink.sampler.core.state cimport Step


cdef class Noise(Step):
    cdef readonly bint has_free_level

    cdef double log_level_density(self, double shift) noexcept nogil
    cdef void shift_level(self, double shift) noexcept nogil
