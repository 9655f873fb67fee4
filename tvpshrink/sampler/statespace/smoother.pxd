from tvpshrink.sampler.core.step cimport Step
from tvpshrink.sampler.statespace.kalman cimport Filter


cdef class Smoother(Step):
    cdef Filter filter  # its members are the coefficients added since `begin`
    cdef double* target  # (stride) y less the known fit, and less the members' prior draws
    cdef double* work  # (stride)
    cdef double* level_z  # (levels) each member's prior draw of its level, in sd; 0 if it is known

    cdef void begin(self, const double* target) noexcept nogil
    cdef void add(self, int j, bint with_level) noexcept nogil
    cdef void finish(self) noexcept nogil
    cdef void draw_from_prior(self, int j) noexcept nogil
