"""Which roots explain the same swings of the response as each other, or as the noise."""

from libc.math cimport sqrt

from tvpshrink.sampler.core.variates cimport uniform

cdef double LEAST_RIVALRY = 1e-3  # a correlation of -0.1, which a burn-in can hardly tell from none


cdef class Rivals:
    """Two are rivals as far as their sizes were negatively correlated in the burn-in.

    Neither can then grow unless the other shrinks, so they gain from being visited together.
    """

    def __init__(self, State state):
        self.state, self.noise = state, state.root.count
        self.covariance = state.memory.parameter("tuning.rivals.covariance", (self.noise + 1) ** 2)

    cdef int draw(self, int j, const int* subset, int size, bint has_noise) noexcept nogil:
        """A rival for root j or the noise: another root of the subset, or else `noise`."""
        cdef int i
        cdef double point = self.weight(j, self.noise) if has_noise else 0
        for i in range(size):
            point += self.weight(j, subset[i])
        point *= uniform(self.state.bits)
        for i in range(size):
            point -= self.weight(j, subset[i])
            if point < 0:
                return subset[i]
        return subset[0] if j == self.noise else self.noise

    cdef double weight(self, int j, int other) noexcept nogil:
        """The cube of the correlation, so that one true rival outweighs many by chance."""
        if other == j:
            return 0
        cdef int pitch = self.noise + 1
        cdef double rivalry = -self.covariance[max(j, other) * pitch + min(j, other)]
        if not rivalry > 0:
            return LEAST_RIVALRY
        rivalry /= sqrt(self.covariance[j * pitch + j])
        rivalry /= sqrt(self.covariance[other * pitch + other])
        return LEAST_RIVALRY + min(rivalry, 1) ** 3
