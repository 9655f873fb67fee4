from tvpshrink.sampler.core.state cimport Step


cdef class Expansion(Step):
    cdef double* curvature
    cdef double* slope
    cdef double* mean_h
    cdef double* mean_precision
    cdef double* count
