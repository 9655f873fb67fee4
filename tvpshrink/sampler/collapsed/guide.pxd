from tvpshrink.sampler.core.moves cimport Slab
from tvpshrink.sampler.core.state cimport Block, Step
from tvpshrink.sampler.priors.shrinkage cimport Shrinkage, Size

# A proposal, with the part of its Metropolis-Hastings ratio that is not likelihood.
ctypedef struct Offer:
    int j
    Size size
    double sign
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

    cdef bint gets_offer(self, int j) noexcept nogil
    cdef Offer offer_size(self, int j, bint is_rationed) noexcept nogil
    cdef Offer offer_variance(self, int j) noexcept nogil
    cdef Offer resized(self, int j, double log_square) noexcept nogil
    cdef void take(self, Offer offer) noexcept nogil
    cdef double draw_position(self, int j) noexcept nogil
    cdef double chance_of_offer(self, int j) noexcept nogil
    cdef double chance_to_leave(self, int j) noexcept nogil
    cdef double log_return(self, int j, double there) noexcept nogil
    cdef double log_offer_density(self, int j, double start, double end) noexcept nogil


cdef inline bint is_on(Guide guide, int j) noexcept nogil:
    return guide.position[j] > guide.threshold[j]


cdef inline bint turns_on(Guide guide, Offer offer) noexcept nogil:
    """Whether a root would be on after taking the offer."""
    return offer.size.log_square > guide.threshold[offer.j]


cdef inline double strength(Guide guide, int j) noexcept nogil:
    """How far above its threshold a coefficient lies on average, counting off as zero."""
    return guide.share[j] * max(guide.slabs[j].centre, 0)
