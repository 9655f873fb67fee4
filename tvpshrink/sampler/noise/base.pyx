"""What an error model must offer to the samplers."""


cdef class Noise(Step):
    """Keeps the state's `log_variance` and `variance`; `run` updates them given the residuals.

    With `has_free_level`, the collapsed sampler may add one shift to all the log variances.
    """

    cdef double log_level_density(self, double shift) noexcept nogil:
        """The log prior density after a shift, but for a constant."""
        return 0

    cdef void shift_level(self, double shift) noexcept nogil:
        pass
