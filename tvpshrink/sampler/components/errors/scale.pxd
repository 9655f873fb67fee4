from tvpshrink.sampler.core.step cimport Step


cdef class ErrorScale(Step):
    cdef readonly bint can_shift  # whether the mean of h is learned, so that all h_t may shift

    cdef double log_shift_density(self, double shift) noexcept nogil
    cdef void shift(self, double shift) noexcept nogil
