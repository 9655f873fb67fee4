from tvpshrink.sampler.collapsed.proposal cimport Candidate, SpikeSlabProposal
from tvpshrink.sampler.collapsed.theta.likelihood cimport MarginalLikelihood
from tvpshrink.sampler.components.errors.scale cimport ErrorScale
from tvpshrink.sampler.core.state cimport State
from tvpshrink.sampler.core.student cimport Student


cdef class ThetaMoves:
    cdef State state
    cdef MarginalLikelihood likelihood  # open on a subset that holds the roots to be moved
    cdef SpikeSlabProposal roots
    cdef ErrorScale scale  # None if h cannot shift
    cdef Student* mean_h_proposal  # tuned
    cdef double* mirror_tally
    cdef double* slide_tally
    cdef double* trade_tally
    cdef double* pair_tally
    cdef double* noise_tally

    cdef void mirror(self, int j, int passes) noexcept nogil
    cdef void slide(self, int j, double floor) noexcept nogil
    cdef void trade(self, int first, int second) noexcept nogil
    cdef void pair(self, Candidate first, Candidate second) noexcept nogil
    cdef void with_noise(self, Candidate candidate) noexcept nogil
    cdef int decide(self, double* tally, double first, double second, double shift) noexcept nogil
