"""The one place where an error model meets the Gaussian state space model.

An observed period with the error e and the variance v = w exp(h) has the log likelihood

    -(log v + (e^2 + c) / v) / (2 omega).

The paper's model has w = omega = 1 and c = 0. Heavy tails make w random, an overlap of the errors
makes omega exceed 1, and a rounded response makes c positive. As a function of the coefficients
this is always a normal density with the variance omega v, which is the Gaussian view. It differs
from that density by the terms (1 - 1 / omega) log(v) / 2 and -c / (2 omega v), which only the
moves of h and w need.
"""

from libc.math cimport exp, expm1, log
from libc.string cimport memcpy

from tvpshrink.sampler.kernels.series cimport series_exp, series_fill, series_multiply, series_sum


cdef class ErrorVariance:
    """Turns h and w into the errors' variance, and residuals into data on h. No other code does."""

    def __init__(self, Memory memory, int periods, int stride, inflation, rounding_variance):
        self.periods, self.stride = periods, stride
        self.power, self.rounding_variance = 1.0 / inflation, rounding_variance
        self.h = memory.remember("h", stride)
        self.variance = memory.scratch(stride)
        self.log_variance = memory.scratch(stride)
        self.squares = memory.scratch(stride)
        self.weights = memory.scratch(stride)

    cdef set_observed(self, const double* observed):
        cdef int t
        self.observed = observed
        for t in range(self.periods):
            self.weights[t] = self.power * observed[t]
        self.total_weight = series_sum(self.periods, self.weights)

    cdef add_multiplier(self, Memory memory):
        """Give the errors heavy tails, with every w_t at 1."""
        self.log_multiplier = memory.remember("log_multiplier", self.stride)

    cdef void update(self) noexcept nogil:
        """Overwrite `variance` and `log_variance`, from `h` and `log_multiplier`."""
        cdef int t
        cdef double log_inflation = -log(self.power)
        cdef double* out = self.log_variance
        memcpy(out, self.h, self.stride * sizeof(double))
        if self.power != 1:
            for t in range(self.stride):
                out[t] += log_inflation
        if self.log_multiplier != NULL:
            for t in range(self.stride):
                out[t] += self.log_multiplier[t]
        if self.is_constant and self.log_multiplier == NULL:
            series_fill(self.stride, exp(out[0]), self.variance)
        else:
            series_exp(self.stride, 1, out, self.variance)

    cdef void take_residuals(self, const double* residuals) noexcept nogil:
        """Overwrite `squares` by (e_t^2 + c) / (omega w_t). The residuals may be that buffer."""
        cdef int t
        cdef double* squares = self.squares
        series_multiply(self.stride, residuals, residuals, squares)
        if self.power != 1 or self.rounding_variance:
            for t in range(self.periods):
                squares[t] = (squares[t] + self.rounding_variance) * self.weights[t]
        if self.log_multiplier != NULL:
            for t in range(self.periods):
                if self.log_multiplier[t]:
                    squares[t] *= exp(-self.log_multiplier[t])

    cdef double shift_correction(self, double shift) noexcept nogil:
        """What adding `shift` to every h_t adds to the log likelihood, beyond the Gaussian view."""
        cdef int t
        cdef double precision = 0
        if self.rounding_variance:
            for t in range(self.periods):
                precision += self.observed[t] / self.variance[t]
            precision *= self.rounding_variance * expm1(-shift)
        return ((1 / self.power - 1) * self.total_weight * shift - precision) / 2

    cdef double mean_h(self) noexcept nogil:
        return series_sum(self.periods, self.h) / self.periods

    cdef double mean_log_variance(self) noexcept nogil:
        return series_sum(self.periods, self.log_variance) / self.periods
