from tvpshrink.sampler.collapsed.proposal cimport SpikeSlabProposal
from tvpshrink.sampler.statespace.leave_one_out cimport LeaveOneOut
from tvpshrink.sampler.statespace.smoother cimport Smoother


cdef class NoiseLikelihood(LeaveOneOut):
    cdef SpikeSlabProposal levels
    cdef Smoother smoother
    cdef int count  # of the members: the coefficients whose paths are integrated out
    cdef int* members  # (count)

    # At the h that `differentiate` last saw. Both are 0 where t is unobserved.
    cdef double* gradient  # (periods) of the log likelihood in h_t
    cdef double* curvature  # (periods) an estimate of minus its second derivative; not negative

    cdef void open(self, int visited) noexcept nogil
    cdef void run_filter(self) noexcept nogil
    cdef double value(self) noexcept nogil
    cdef void differentiate(self) noexcept nogil
    cdef void close(self) noexcept nogil
    cdef bint integrates_level(self, int j) noexcept nogil
