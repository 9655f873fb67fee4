from tvpshrink.sampler.core.state cimport State


cdef class Filter:
    cdef State state
    cdef int count
    cdef int* members
    cdef void* kernel  # a kalman_t; its header is slow to compile, so only one module includes it
    cdef int* gathered  # the members of the last run
    cdef double* means

    cdef void clear(self) noexcept nogil
    cdef void add(self, int j, double level_variance) noexcept nogil
    cdef void run(self, const double* y) noexcept nogil
    cdef void gather(self) noexcept nogil
    cdef void solve(self, double* out) noexcept nogil
    cdef void whiten(self, int count, double* series) noexcept nogil
    cdef double final_mean(self, int a) noexcept nogil
    cdef double final_covariance(self, int a, int b) noexcept nogil
