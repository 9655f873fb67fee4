from tvpshrink.sampler.core.state cimport State
from tvpshrink.sampler.dynamic.likelihood cimport IncrementLikelihood
from tvpshrink.sampler.dynamic.prior cimport PsiPrior


cdef class Handover:
    cdef State state
    cdef PsiPrior prior
    cdef IncrementLikelihood likelihood
    cdef double* tally

    cdef void run(self, int t, const double* thetas, double** psi) noexcept nogil
    cdef bint accept_pair(
        self, int taker, double gain, int giver, double loss, double log_ratio
    ) noexcept nogil
