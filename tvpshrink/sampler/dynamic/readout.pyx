"""What is reported with each draw under dynamic shrinkage."""

import numpy as np

from libc.math cimport fabs, sqrt
from libc.string cimport memcpy

from tvpshrink.sampler.core.memory cimport address
from tvpshrink.sampler.core.state cimport State, path
from tvpshrink.sampler.core.step cimport Step
from tvpshrink.sampler.dynamic.prior cimport PsiPrior
from tvpshrink.sampler.kernels.series cimport series_add, series_dot, series_fill, series_multiply

from tvpshrink.sampler.core.order import Quantity as Q


cdef class DriftReadout(Step):
    """Writes `step_sd`: the sqrt(theta_j) of a static random walk that would drift as much.

    theta_j alone says little of a path whose psi are heavy-tailed, and one large psi may go with a
    small increment. So this takes the path's own variance over time, weighted by x_jt^2, and
    divides it by the mean of that variance for a standard random walk, sum_t W_t (1 - W_t), where
    W_t is the weight before period t. Like the verdict rule, it leaves out the wild periods.
    """

    needs = Q.ROOTS | Q.PATHS
    updates = Q.NOTHING

    cdef PsiPrior prior
    cdef double* weights  # (roots, stride); each row sums to one, or is zero
    cdef double* static_variances  # (roots) or 1 where that is zero, as the path's then is too
    cdef double* work  # (stride)
    cdef double* step_sd  # (levels), 0 for a coefficient that does not drift

    def __init__(self, PsiPrior prior, is_wild):
        super().__init__(prior.state)
        cdef State state = prior.state
        cdef int j
        self.prior = prior
        self.weights = state.memory.scratch(<Py_ssize_t>state.root.count * state.stride)
        self.static_variances = state.memory.scratch(state.root.count)
        self.work = state.memory.scratch(state.stride)
        self.step_sd = state.memory.scratch(state.level.count)
        state.memory.trace("step_sd", self.step_sd, (state.level.count,))
        x = state.given_regressors()[0]
        for j in range(state.root.count):
            weights = x[:, j] ** 2 * ~is_wild
            weights /= weights.sum() or 1
            memcpy(self.weights + <size_t>j * state.stride, address(weights), weights.nbytes)
            after = np.cumsum(weights[::-1])[::-1]
            self.static_variances[j] = np.cumsum(weights)[:-1] @ after[1:] or 1

    cdef void run(self) noexcept nogil:
        cdef int j
        for j in range(self.state.root.count):
            self.step_sd[j] = fabs(self.state.root.value[j])
            if self.prior.is_dynamic[j]:
                self.step_sd[j] *= sqrt(self.variance_over_time(j) / self.static_variances[j])

    cdef double variance_over_time(self, int j) noexcept nogil:
        cdef int stride = self.state.stride
        cdef const double* weights = self.weights + <size_t>j * stride
        series_fill(stride, -series_dot(stride, weights, path(self.state, j)), self.work)
        series_add(stride, 1, path(self.state, j), self.work)
        series_multiply(stride, self.work, self.work, self.work)
        return series_dot(stride, weights, self.work)
