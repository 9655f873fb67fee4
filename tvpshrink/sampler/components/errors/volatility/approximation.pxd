from tvpshrink.sampler.core.step cimport Step


# Every series is (stride), and zero in the padding.
cdef class LikelihoodApproximation(Step):
    cdef double* curvature  # not negative; 0 if the period is unobserved, as is the slope
    cdef double* slope
    cdef double* mean_h  # tuned: the mean of h_t in the burn-in
    cdef double* mean_precision  # tuned: that of exp(-h_t)
