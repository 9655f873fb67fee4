from tvpshrink.sampler.core.state cimport State
from tvpshrink.sampler.dynamic.likelihood cimport IncrementLikelihood
from tvpshrink.sampler.dynamic.prior cimport PsiPrior


cdef class PsiTrade:
    cdef State state
    cdef PsiPrior prior
    cdef IncrementLikelihood likelihood
    cdef int count  # of the held increments
    cdef int* held  # (count) their periods
    cdef double* sizes  # (count) their psi before the move, and zeros up to a multiple of four
    cdef int padded  # that multiple
    cdef double* odds  # (stride) of being held, before the move; 0 for those that are
    cdef double* tally

    cdef double run(self, int j, double log_likelihood) noexcept nogil
    cdef void label(self, int j) noexcept nogil
    cdef double mode(self) noexcept nogil
    cdef double log_weight(self, int j, double step) noexcept nogil
