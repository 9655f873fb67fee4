from tvpshrink.sampler.core.memory cimport Memory


cdef class ErrorVariance:
    cdef int periods, stride  # as in the state; every series here is `stride` long
    cdef const double* observed  # the state's

    # The error scale. Its steps write `h`, and then call `update`.
    cdef double* h
    cdef bint is_constant  # whether h is the same in every period

    # The tails: log w_t, which is 0 if t is unobserved; NULL if the errors are normal. Their steps
    # write it, and then call `update`.
    cdef double* log_multiplier

    # Fixed: the power 1 / omega of the likelihood, and the variance c of a rounding error.
    cdef double power, rounding_variance

    # The Gaussian view: to the coefficients, e_t ~ N(0, variance_t). Only `update` writes it, and
    # the filters, smoothers and regressions read nothing else of the errors. Positive everywhere.
    cdef double* variance
    cdef double* log_variance

    # What the error scale's steps read of the data. The log likelihood of h_t is
    # -(weights_t h_t + squares_t exp(-h_t)) / 2, and both series are 0 if t is unobserved.
    cdef double* squares  # only `take_residuals` writes it
    cdef double* weights  # fixed: `power` where observed
    cdef double total_weight

    cdef set_observed(self, const double* observed)
    cdef add_multiplier(self, Memory memory)
    cdef void update(self) noexcept nogil
    cdef void take_residuals(self, const double* residuals) noexcept nogil
    cdef double shift_correction(self, double shift) noexcept nogil
    cdef double mean_h(self) noexcept nogil
    cdef double mean_log_variance(self) noexcept nogil
