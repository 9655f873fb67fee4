"""A Gaussian approximation of the likelihood of h."""

from tvpshrink.sampler.core.state cimport State

from tvpshrink.sampler.core.order import Quantity as Q


cdef class LikelihoodApproximation(Step):
    """log p(e_t | h_t) is roughly slope_t h_t - curvature_t h_t^2 / 2, whatever the present h.

    It overwrites the two so that the first and second derivative are right on average over the h
    of the burn-in:

        curvature_t = e_t^2 mean(exp(-h_t)) / 2,   slope_t = curvature_t (1 + mean(h_t)) - 1 / 2
    """

    needs = Q.FIT
    updates = Q.SQUARES | Q.APPROXIMATION

    def __init__(self, State state):
        super().__init__(state)
        self.curvature = state.memory.scratch(state.stride)
        self.slope = state.memory.scratch(state.stride)
        self.mean_h = state.memory.remember("tuning.approximation.h", state.stride)
        self.mean_precision = state.memory.remember("tuning.approximation.precision", state.stride)

    cdef void run(self) noexcept nogil:
        cdef int t
        cdef const double* squares = self.state.errors.squares
        cdef const double* weights = self.state.errors.weights
        self.state.square_residuals()
        for t in range(self.state.periods):
            self.curvature[t] = squares[t] * self.mean_precision[t] / 2
            self.slope[t] = self.curvature[t] * (1 + self.mean_h[t]) - weights[t] / 2
