from tvpshrink.sampler.core.state cimport State
from tvpshrink.sampler.dynamic.likelihood cimport IncrementLikelihood
from tvpshrink.sampler.dynamic.prior cimport PsiPrior

# An increment whose variance is at least its coefficient's `bar`.
ctypedef struct Jump:
    int i  # the mover; -1 if there is no jump
    int t
    double bar


cdef class Relocation:
    cdef State state
    cdef PsiPrior prior
    cdef IncrementLikelihood likelihood
    cdef double* scores  # (stride) by period, without the jump
    cdef double* informations  # (stride)
    cdef double* weights  # (stride)
    cdef double* tally

    cdef void run(self) noexcept nogil
    cdef Jump choose_jump(self) noexcept nogil
    cdef int choose_period(self, int present) noexcept nogil
