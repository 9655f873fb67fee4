from tvpshrink.sampler.core.state cimport State


cdef class QuasiDifferences:
    cdef State state
    cdef int* earlier  # (periods) the row that each is differenced against, or itself if none
    cdef int* gaps  # (periods) how many lags back that is; 0 if there is none
    cdef double* own  # (periods) the factor of each row itself, at the last rho
    cdef double* carried  # (periods) and that of its earlier row

    cdef double apply(self, double rho) noexcept nogil
    cdef void difference(self, const double* given, double* out) noexcept nogil
