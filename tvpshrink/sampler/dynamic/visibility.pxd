from tvpshrink.sampler.collapsed.proposal cimport SpikeSlabProposal
from tvpshrink.sampler.core.state cimport State
from tvpshrink.sampler.dynamic.prior cimport PsiPrior


cdef class Visibility:
    cdef State state
    cdef PsiPrior prior
    cdef SpikeSlabProposal roots  # None under the samplers that have no thresholds
    cdef double* log_mean_psi  # (roots) by how much each threshold has been lowered

    cdef void follow_psi(self) noexcept nogil
    cdef double least_seen(self, int j) noexcept nogil
    cdef double chance_of_member(self, int j) noexcept nogil
