"""The one place where an error model meets the Gaussian state space model."""

from libc.math cimport exp
from libc.string cimport memcpy

from tvpshrink.sampler.core.memory cimport Memory
from tvpshrink.sampler.kernels.series cimport series_exp, series_fill, series_multiply, series_sum


cdef class ErrorVariance:
    """Turns the error scale h into the errors' variance, and residuals into data on h.

    The variance is exp(h_t). Any further factor of it belongs in `update`, and its inverse in
    `take_residuals`; no other code relates the two.
    """

    def __init__(self, Memory memory, int periods, int stride):
        self.periods, self.stride = periods, stride
        self.h = memory.remember("h", stride)
        self.variance = memory.scratch(stride)
        self.log_variance = memory.scratch(stride)
        self.squares = memory.scratch(stride)

    cdef void update(self) noexcept nogil:
        """Overwrite `variance` and `log_variance`, from `h`."""
        memcpy(self.log_variance, self.h, self.stride * sizeof(double))
        if self.is_constant:
            series_fill(self.stride, exp(self.h[0]), self.variance)
        else:
            series_exp(self.stride, 1, self.h, self.variance)

    cdef void take_residuals(self, const double* residuals) noexcept nogil:
        """Overwrite `squares` by e_t^2. The residuals may lie in that very buffer."""
        series_multiply(self.stride, residuals, residuals, self.squares)

    cdef double mean_h(self) noexcept nogil:
        return series_sum(self.periods, self.h) / self.periods

    cdef double mean_log_variance(self) noexcept nogil:
        return series_sum(self.periods, self.log_variance) / self.periods
