from tvpshrink.sampler.collapsed.guide cimport Guide


cdef int stratify(Guide guide, int j, int count, double* positions, double* logs) noexcept nogil
