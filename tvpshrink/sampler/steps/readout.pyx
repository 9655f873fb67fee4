"""What is reported of the coefficients and the error variance with each draw."""

from tvpshrink.sampler.core.state cimport State, Step, path
from tvpshrink.sampler.core.variates cimport random_sign


cdef class Readout(Step):
    """The sign of a root is not identified, so the one reported is random."""

    cdef double* roots
    cdef double* final_state
    cdef double* mean_log_variance

    def __init__(self, State state):
        super().__init__(state)
        shape = (state.level.count,)
        self.roots = state.memory.scratch(state.level.count)
        self.final_state = state.memory.scratch(state.level.count)
        self.mean_log_variance = state.memory.scratch(1)
        state.memory.trace("beta", state.level.value, shape)
        state.memory.trace("sqrt_theta", self.roots, shape)
        state.memory.trace("final_state", self.final_state, shape)
        state.memory.trace("final_log_variance", state.log_variance + state.periods - 1, ())
        state.memory.trace("mean_log_variance", self.mean_log_variance, ())

    cdef void run(self) noexcept nogil:
        cdef int j, last = self.state.periods - 1
        for j in range(self.state.level.count):
            self.final_state[j] = self.state.level.value[j]
        for j in range(self.state.root.count):
            self.final_state[j] += self.state.root.value[j] * path(self.state, j)[last]
            self.roots[j] = random_sign(self.state.bits) * self.state.root.value[j]
        self.mean_log_variance[0] = self.state.mean_log_variance()
