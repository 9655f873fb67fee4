from tvpshrink.sampler.collapsed.guide cimport Guide, Offer
from tvpshrink.sampler.collapsed.margin cimport Margin
from tvpshrink.sampler.core.moves cimport Slab
from tvpshrink.sampler.core.state cimport State
from tvpshrink.sampler.noise.base cimport Noise


cdef class Visits:
    cdef State state
    cdef Margin margin
    cdef Guide roots
    cdef Noise noise
    cdef Slab* noise_slab
    cdef double* mirror_tally
    cdef double* trade_tally
    cdef double* pair_tally
    cdef double* noise_tally

    cdef void learn(self) noexcept nogil
    cdef void mirror(self, int j, int passes) noexcept nogil
    cdef void trade(self, int first, int second) noexcept nogil
    cdef void pair(self, Offer first, Offer second) noexcept nogil
    cdef void with_noise(self, Offer offer) noexcept nogil
    cdef int decide(self, double* tally, double first, double second, double shift) noexcept nogil
