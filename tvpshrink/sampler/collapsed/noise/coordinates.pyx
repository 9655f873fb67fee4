"""Coordinates in which the path of h is nearly standard normal, whatever its parameters."""

from libc.math cimport log, log1p, sqrt

from tvpshrink.sampler.components.errors.volatility.parameters cimport MU, PHI, SIGMA2


cdef class Coordinates:
    """z = L' (h - m), where N(m, (L L')^-1) is h's prior times a tuned Gaussian likelihood.

    The prior's precision is tridiagonal, so L is lower bidiagonal and each method takes O(T).

    A period whose error is in plain sight has the curvature 1/2. Where drift hides the error, the
    likelihood is flat below some h and steep above it, and a Gaussian with the mean curvature
    would hold h back from the flat side. So each period is weighted by twice its curvature.
    """

    def __init__(self, Volatility volatility):
        cdef State state = volatility.state
        self.state, self.volatility = state, volatility
        self.mean_h = state.memory.remember("tuning.noise.h", state.periods)
        self.mean_gradient = state.memory.remember("tuning.noise.gradient", state.periods)
        self.mean_curvature = state.memory.remember("tuning.noise.curvature", state.periods)
        self.slope = state.memory.scratch(state.periods)
        self.curvature = state.memory.scratch(state.periods)
        self.pivot = state.memory.scratch(state.periods)
        self.link = state.memory.scratch(state.periods)
        self.centre = state.memory.scratch(state.periods)

    cdef void factorise(self) noexcept nogil:
        """Call this whenever mu, phi or sigma2 has changed."""
        cdef int t, last = self.state.periods - 1
        cdef const double* values = self.volatility.values
        cdef double phi = values[PHI], inverse = 1 / values[SIGMA2]
        cdef double weight, diagonal, link = 0, centre = 0
        for t in range(last + 1):
            weight = min(2 * self.mean_curvature[t], 1)
            self.curvature[t] = weight * self.mean_curvature[t]
            self.slope[t] = weight * self.mean_gradient[t] + self.curvature[t] * self.mean_h[t]
            diagonal = inverse * (1 + phi * phi * ((t < last) - (t == 0))) + self.curvature[t]
            self.link[t], self.pivot[t] = link, 1 / sqrt(diagonal - link * link)
            centre = self.slope[t] - self.curvature[t] * values[MU] - link * centre
            centre *= self.pivot[t]
            self.centre[t], link = centre, -phi * inverse * self.pivot[t]

    cdef void read(self, double* z) noexcept nogil:
        """Overwrite z by the coordinates of the state's h."""
        cdef int t
        cdef double deviation, later = 0
        for t in range(self.state.periods - 1, -1, -1):
            deviation = self.state.errors.h[t] - self.volatility.values[MU]
            z[t] = deviation / self.pivot[t] + later - self.centre[t]
            later = self.link[t] * deviation

    cdef void write(self, const double* z) noexcept nogil:
        """Overwrite the state's h, but not its error variance."""
        cdef int t
        cdef double deviation, later = 0
        for t in range(self.state.periods - 1, -1, -1):
            deviation = (z[t] + self.centre[t] - later) * self.pivot[t]
            self.state.errors.h[t] = self.volatility.values[MU] + deviation
            later = self.link[t] * deviation

    cdef void push(self, const double* gradient, double time, double* velocity) noexcept nogil:
        """velocity += time L^-1 (the likelihood's gradient in h, less the Gaussian one's)."""
        cdef int t
        cdef double force = 0, excess
        for t in range(self.state.periods):
            excess = gradient[t] - self.slope[t] + self.curvature[t] * self.state.errors.h[t]
            force = (excess - self.link[t] * force) * self.pivot[t]
            velocity[t] += time * force

    cdef double log_prior(self) noexcept nogil:
        """The density of z, atanh(phi) and log(sigma2) at the state's h, but for a constant."""
        cdef int t
        cdef const double* h = self.state.errors.h
        cdef const double* values = self.volatility.values
        cdef double mu = values[MU], phi = values[PHI], sigma2 = values[SIGMA2]
        cdef double squares = (1 - phi * phi) * (h[0] - mu) ** 2, log_jacobian = log(self.pivot[0])
        for t in range(1, self.state.periods):
            squares += (h[t] - mu - phi * (h[t - 1] - mu)) ** 2
            log_jacobian += log(self.pivot[t])
        return (
            log_jacobian + (log1p(-phi * phi) - self.state.periods * log(sigma2)) / 2
            - squares / (2 * sigma2)
            + self.volatility.log_phi_density(phi) + log1p(-phi * phi)
            + (log(sigma2) - sigma2 / self.volatility.B_sigma) / 2
        )
