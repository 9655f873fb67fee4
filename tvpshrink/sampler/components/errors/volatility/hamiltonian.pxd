from tvpshrink.sampler.components.errors.volatility.parameters cimport Volatility
from tvpshrink.sampler.core.step cimport Step

ctypedef struct Leaps:
    double log_count  # of the leapfrog steps in a trajectory
    double tunings  # how often that has been tuned


cdef class Hamiltonian(Step):
    cdef Volatility volatility
    cdef Step mixture  # the `MixtureSampler`, which it runs now and then
    cdef void* kernel  # a hamiltonian_t
    cdef Leaps* leaps  # tuned
    cdef bint was_accepted  # the last trajectory
    cdef double* tally

    cdef void clear_padding(self) noexcept nogil
