from tvpshrink.sampler.adaptation.random_walk cimport RandomWalk
from tvpshrink.sampler.collapsed.proposal cimport SpikeSlabProposal
from tvpshrink.sampler.components.shrinkage.base cimport Shrinkage
from tvpshrink.sampler.core.state cimport State
from tvpshrink.sampler.statespace.regression cimport Regression


cdef class Rescaling:
    cdef State state
    cdef Regression regression  # whose Gram matrix it reads, and leaves as it is
    cdef SpikeSlabProposal levels
    cdef Shrinkage prior  # of the group that it moves
    cdef double* gram  # a copy of that matrix, to eliminate from
    cdef double* previous  # (levels) the log tau2_j, to go back to if a walk is rejected
    cdef RandomWalk walks[2]  # at SHAPE and RATE

    cdef void move(self) noexcept nogil
    cdef int rate_walks(self) noexcept nogil
    cdef double walk(self, int which, double before) noexcept nogil
    cdef double log_density(self) noexcept nogil
