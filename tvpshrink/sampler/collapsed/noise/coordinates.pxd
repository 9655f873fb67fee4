from tvpshrink.sampler.components.errors.volatility.parameters cimport Volatility
from tvpshrink.sampler.core.state cimport State


# Every series is `periods` long.
cdef class Coordinates:
    cdef State state
    cdef Volatility volatility

    # Tuned: means over the burn-in of h_t, and of its likelihood's gradient and curvature.
    cdef double* mean_h
    cdef double* mean_gradient
    cdef double* mean_curvature  # not negative

    # Of the parameters that `factorise` last saw.
    cdef double* slope  # the log likelihood of h_t is roughly slope_t h_t - curvature_t h_t^2 / 2
    cdef double* curvature
    cdef double* pivot  # 1 / L_tt
    cdef double* link  # L_t,t-1, and 0 at t = 0
    cdef double* centre  # L' (m - mu)

    cdef void factorise(self) noexcept nogil
    cdef void read(self, double* z) noexcept nogil
    cdef void write(self, const double* z) noexcept nogil
    cdef void push(self, const double* gradient, double time, double* velocity) noexcept nogil
    cdef double log_prior(self) noexcept nogil
