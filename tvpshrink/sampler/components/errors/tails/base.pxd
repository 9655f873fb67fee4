from tvpshrink.sampler.core.step cimport Step
from tvpshrink.sampler.statespace.leave_one_out cimport LeaveOneOut, Prediction


cdef class MultiplierUpdate(Step):
    cdef LeaveOneOut leave_one_out
    cdef double* usual  # (stride) the Gaussian view's variance at w_t = 1, during `run`

    cdef double draw_log_multiplier(self, int t, Prediction prediction) noexcept nogil
    cdef double log_likelihood(self, int t, Prediction prediction, double log_w) noexcept nogil
