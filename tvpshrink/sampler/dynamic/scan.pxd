from tvpshrink.sampler.core.state cimport State
from tvpshrink.sampler.dynamic.handover cimport Handover
from tvpshrink.sampler.dynamic.likelihood cimport IncrementLikelihood
from tvpshrink.sampler.dynamic.prior cimport PsiPrior
from tvpshrink.sampler.kernels.increments cimport backward_t

cdef enum:
    MOST_MOVERS = 12  # each costs about a pass of the filter, so more of them take turns


cdef class PsiScan:
    cdef State state
    cdef PsiPrior prior
    cdef IncrementLikelihood likelihood
    cdef Handover handover
    cdef backward_t* backward  # the likelihood's
    cdef double* proposals  # (movers, stride) from the prior
    cdef double* prior_tally
    cdef double* jump_tally
    cdef double* walk_tally

    cdef void run(self) noexcept nogil
    cdef void walk(self, int i, double theta, double* psi) noexcept nogil
    cdef void propose_jump(self, int i, double theta, double* psi, double there) noexcept nogil
    cdef double log_excess(self, double psi, double centre, double chance) noexcept nogil
