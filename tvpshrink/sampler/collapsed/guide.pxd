from tvpshrink.sampler.core.moves cimport Slab
from tvpshrink.sampler.core.state cimport Block, Step
from tvpshrink.sampler.priors.shrinkage cimport Shrinkage, Size

# A proposal to turn a coefficient on or off, with its prior and proposal ratio.
ctypedef struct Switch:
    Size size
    double log_ratio


cdef class Guide(Step):
    cdef Block* block
    cdef Shrinkage prior
    cdef double* position
    cdef double* threshold
    cdef double* threshold_count
    cdef Slab* slabs
    cdef double* share
    cdef double* count
    cdef double* information

    cdef Switch switch_size(self, int j) noexcept nogil
    cdef Switch switch_variance(self, int j) noexcept nogil
    cdef double log_ratio(
        self, int j, double there, double prior_here, double prior_there
    ) noexcept nogil


cdef inline bint is_on(Guide guide, int j) noexcept nogil:
    return guide.position[j] > guide.threshold[j]
