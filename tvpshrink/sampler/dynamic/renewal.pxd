from tvpshrink.sampler.core.state cimport State
from tvpshrink.sampler.dynamic.prior cimport PsiPrior
from tvpshrink.sampler.statespace.smoother cimport Smoother


cdef class Renewal:
    cdef State state
    cdef PsiPrior prior
    cdef Smoother smoother
    cdef double* residuals  # (stride) current from `begin` on
    cdef double* change  # (stride) of the residuals, under a proposal
    cdef double* previous_psi  # (stride) to go back to
    cdef double* previous_path  # (stride)
    cdef double* tally

    cdef void begin(self) noexcept nogil
    cdef void run(self, int j) noexcept nogil
