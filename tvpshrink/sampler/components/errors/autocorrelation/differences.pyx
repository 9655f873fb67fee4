"""The Prais-Winsten transform, which leaves a regression with independent errors."""

from libc.math cimport log, pow, sqrt

from tvpshrink.sampler.core.state cimport regressor


cdef class QuasiDifferences:
    """Overwrites the state's y and x by quasi-differences of the data as they were given.

    If the last observed one of rows t - lag, t - 2 lag, ... is k lags back, row t becomes

        (row_t - rho^k row_(t - k lag)) / sqrt(m),    m = (1 - rho^(2 k)) / (1 - rho^2).

    Mostly k = m = 1. With no such row, k is infinite. An unobserved row stays zero.
    """

    def __init__(self, State state, int lag):
        cdef int t, before
        self.state = state
        state.keep_given_data()
        self.earlier = state.memory.indices(state.periods)
        self.gaps = state.memory.indices(state.periods)
        self.own = state.memory.scratch(state.periods)
        self.carried = state.memory.scratch(state.periods)
        for t in range(state.periods):
            before = t - lag
            while state.observed[t] and before >= 0 and not state.observed[before]:
                before -= lag
            self.earlier[t] = before if state.observed[t] and before >= 0 else t
            self.gaps[t] = (t - self.earlier[t]) // lag

    cdef double apply(self, double rho) noexcept nogil:
        """Returns the log Jacobian, which is the sum of -log(m) / 2."""
        cdef int j, t
        cdef double power, log_jacobian = 0
        for t in range(self.state.periods):
            if self.gaps[t] == 1:
                self.own[t], self.carried[t] = 1, rho
            elif self.state.observed[t]:
                power = pow(rho, self.gaps[t]) if self.gaps[t] else 0
                self.own[t] = sqrt((1 - rho * rho) / (1 - power * power))
                self.carried[t] = power * self.own[t]
                log_jacobian += log(self.own[t])
        self.difference(self.state.given_y, self.state.y)
        for j in range(self.state.level.count):
            self.difference(
                self.state.given_x + <size_t>j * self.state.stride, regressor(self.state, j)
            )
        self.state.x_changed()
        return log_jacobian

    cdef void difference(self, const double* given, double* out) noexcept nogil:
        cdef int t
        cdef const double* own = self.own
        cdef const double* carried = self.carried
        cdef const int* earlier = self.earlier
        for t in range(self.state.periods):
            out[t] = own[t] * given[t] - carried[t] * given[earlier[t]]
