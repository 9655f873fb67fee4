"""What a model of the error scale h offers to the collapsed sampler."""


cdef class ErrorScale(Step):
    """A step that owns `errors.h`, and lets a move of theta shift all of it by one number.

    Drift and noise can explain the same variation, so the two mix far better if they move together.
    """

    def __init__(self, state):
        super().__init__(state)
        self.require("shift", <void*>self.shift != <void*>ErrorScale.shift)
        self.require(
            "log_shift_density",
            <void*>self.log_shift_density != <void*>ErrorScale.log_shift_density
        )

    cdef double log_shift_density(self, double shift) noexcept nogil:
        """The log prior density of h and its parameters after a shift, but for a constant."""
        return self.lacks_override()

    cdef void shift(self, double shift) noexcept nogil:
        """Add `shift` to every h_t and to their mean parameter, and update the error variance."""
        self.lacks_override()
