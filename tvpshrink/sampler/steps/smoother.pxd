from tvpshrink.sampler.core.kalman cimport Filter
from tvpshrink.sampler.core.state cimport Step


cdef class Smoother(Step):
    cdef Filter filter
    cdef double* target
    cdef double* work
    cdef double* level_scores

    cdef void begin(self, const double* target) noexcept nogil
    cdef void add(self, int j, bint with_level) noexcept nogil
    cdef void finish(self) noexcept nogil
    cdef void draw_from_prior(self, int j) noexcept nogil
