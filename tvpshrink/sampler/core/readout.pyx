"""What is reported of the coefficients and the error scale with each draw."""

from tvpshrink.sampler.core.state cimport State, path
from tvpshrink.sampler.core.step cimport Step
from tvpshrink.sampler.core.variates cimport random_sign

from tvpshrink.sampler.core.order import Quantity as Q


cdef class Readout(Step):
    """Writes beta_jT, the mean of h, and each root with a random sign, which is not identified."""

    needs = Q.FIT | Q.ERROR_SCALE
    updates = Q.READOUT

    cdef double* roots  # (levels), 0 for a coefficient that does not drift
    cdef double* final_state  # (levels)
    cdef double* mean_h  # (1)
    cdef double variance_inflation

    def __init__(self, State state, variance_inflation=None):
        super().__init__(state)
        shape = (state.level.count,)
        self.roots = state.memory.scratch(state.level.count)
        self.final_state = state.memory.scratch(state.level.count)
        self.mean_h = state.memory.scratch(1)
        state.memory.trace("beta", state.level.value, shape)
        state.memory.trace("sqrt_theta", self.roots, shape)
        state.memory.trace("final_state", self.final_state, shape)
        state.memory.trace("final_log_variance", state.errors.h + state.periods - 1, ())
        state.memory.trace("mean_log_variance", self.mean_h, ())
        if variance_inflation is not None:  # a constant, but one that a result must record
            self.variance_inflation = variance_inflation
            state.memory.trace("variance_inflation", &self.variance_inflation, ())

    cdef void run(self) noexcept nogil:
        cdef int j, last = self.state.periods - 1
        for j in range(self.state.level.count):
            self.final_state[j] = self.state.level.value[j]
        for j in range(self.state.root.count):
            self.final_state[j] += self.state.root.value[j] * path(self.state, j)[last]
            self.roots[j] = random_sign(self.state.bits) * self.state.root.value[j]
        self.mean_h[0] = self.state.errors.mean_h()
