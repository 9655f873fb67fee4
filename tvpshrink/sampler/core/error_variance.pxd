cdef class ErrorVariance:
    cdef int periods, stride  # as in the state; every series here is `stride` long

    # The error scale. Its steps write `h`, and then call `update`.
    cdef double* h
    cdef bint is_constant  # whether h is the same in every period

    # The Gaussian view: given all else, e_t ~ N(0, variance_t). Only `update` writes it, and the
    # filters, smoothers and regressions read nothing else of the errors. Positive in the padding.
    cdef double* variance
    cdef double* log_variance

    # What the error scale's steps read of the data: squares_t ~ exp(h_t) chi2(1) if t is observed,
    # and 0 if not. Only `take_residuals` writes it.
    cdef double* squares

    cdef void update(self) noexcept nogil
    cdef void take_residuals(self, const double* residuals) noexcept nogil
    cdef double mean_h(self) noexcept nogil
    cdef double mean_log_variance(self) noexcept nogil
