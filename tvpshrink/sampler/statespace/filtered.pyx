"""The law of the last period's coefficients given the variances, for predictive densities."""

from libc.math cimport exp
from libc.string cimport memcpy

from tvpshrink.sampler.core.state cimport regressor
from tvpshrink.sampler.core.step cimport Step
from tvpshrink.sampler.kernels.series cimport series_add
from tvpshrink.sampler.statespace.kalman cimport Filter

from tvpshrink.sampler.core.order import Quantity as Q

cdef double DIFFUSE = 1e9  # a prior this much wider than the likelihood costs the filter 9 digits


cdef class Filtered(Step):
    """Reports the mean and covariance of beta_T given y, theta, P0, tau2 and the error variances.

    A level with a diffuse prior is taken as known instead. The mixture over draws is the same.
    """

    needs = Q.LEVELS | Q.LEVEL_PRIOR | Q.FILTER
    updates = Q.NOTHING

    cdef Filter filter
    cdef double* target  # (stride) y less the fit of the levels taken as known
    cdef double* mean  # (levels)
    cdef double* covariance  # (levels, levels)

    def __init__(self, Filter filter):
        super().__init__(filter.state)
        cdef Py_ssize_t count = self.state.level.count
        self.filter = filter
        self.target = self.state.memory.scratch(self.state.stride)
        self.mean = self.state.memory.scratch(count)
        self.covariance = self.state.memory.scratch(count * count)
        self.state.memory.trace("filtered_mean", self.mean, (count,))
        self.state.memory.trace("filtered_cov", self.covariance, (count, count))

    cdef void run(self) noexcept nogil:
        cdef int i, j, count = self.state.level.count
        cdef double variance
        cdef double error_variance = exp(self.state.errors.mean_log_variance())
        cdef double widest = DIFFUSE * error_variance * self.state.observations
        memcpy(self.target, self.state.y, self.state.stride * sizeof(double))
        self.filter.clear()
        for j in range(count):
            variance, self.mean[j] = exp(self.state.level.log_prior_variance[j]), 0
            if variance * self.state.x_squares[j] > widest:
                variance, self.mean[j] = 0, self.state.level.value[j]
                series_add(self.state.stride, -self.mean[j], regressor(self.state, j), self.target)
            self.filter.add(j, variance)
        self.filter.run(self.target)
        for i in range(count):
            self.mean[i] += self.filter.final_mean(i)
            for j in range(count):
                self.covariance[i * count + j] = self.filter.final_covariance(i, j)
