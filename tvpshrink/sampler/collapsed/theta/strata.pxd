from tvpshrink.sampler.collapsed.proposal cimport SpikeSlabProposal


cdef int stratify(
    SpikeSlabProposal proposal, int j, int count, double* positions, double* log_densities
) noexcept nogil
