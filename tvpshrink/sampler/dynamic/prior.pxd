from tvpshrink.sampler.core.state cimport State


cdef class PsiPrior:
    cdef readonly State state
    cdef double a, c  # the pole and the tail
    cdef double log_beta  # log B(a, c)
    cdef int* is_dynamic  # (roots) if not, every psi_jt stays 1
    cdef readonly int count  # of the roots that are dynamic

    cdef void draw(self, int count, double* out) noexcept nogil
    cdef double log_density(self, double psi) noexcept nogil
    cdef double log_ratio(self, double psi, double base) noexcept nogil
