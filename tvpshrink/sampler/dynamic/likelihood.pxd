from tvpshrink.sampler.core.state cimport State
from tvpshrink.sampler.dynamic.visibility cimport Visibility
from tvpshrink.sampler.kernels.increments cimport backward_t
from tvpshrink.sampler.statespace.smoother cimport Smoother


cdef class IncrementLikelihood:
    cdef State state
    cdef Visibility visibility
    cdef Smoother smoother
    cdef int count  # of the members
    cdef int* members  # (count) in the order of the filter's states
    cdef int movers  # the first so many members are dynamic, and have their psi moved
    cdef double* level_variances  # (count) tau2_j, or 0 for a level that is taken as known
    cdef double* rest  # (stride) y less all that is taken as known
    cdef backward_t backward  # on the last run of the filter

    cdef void open(self) noexcept nogil
    cdef void swap(self, int a, int b) noexcept nogil
    cdef double evaluate(self) noexcept nogil
    cdef void close(self) noexcept nogil
