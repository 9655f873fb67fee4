"""What is reported of psi with each draw."""

import numpy as np

from libc.math cimport sqrt
from libc.string cimport memcpy

from tvpshrink.sampler.core.memory cimport address
from tvpshrink.sampler.core.state cimport State, psi_of
from tvpshrink.sampler.core.step cimport Step
from tvpshrink.sampler.dynamic.prior cimport PsiPrior
from tvpshrink.sampler.kernels.series cimport series_dot

from tvpshrink.sampler.core.order import Quantity as Q


cdef class PsiReadout(Step):
    """Writes `step_sd`, the sqrt(theta_j) of a static random walk that would drift as much.

    That is the root of theta_j times a weighted mean of psi_jt. An increment's weight is the sum of
    squares that a unit jump there adds to the response, beyond the best constant coefficient:
    B A / (B + A), where B and A are the sums of x^2 before it and from it on. Like the verdict
    rule, these leave out the periods with a wild predictor.
    """

    needs = Q.ROOTS | Q.PSI
    updates = Q.NOTHING

    cdef PsiPrior prior
    cdef double* weights  # (roots, stride); each row sums to one, or is zero
    cdef double* step_sd  # (levels), 0 for a coefficient that does not drift

    def __init__(self, PsiPrior prior, is_wild):
        super().__init__(prior.state)
        cdef State state = prior.state
        self.prior = prior
        squares = state.given_regressors()[0].T[:state.root.count] ** 2 * ~is_wild
        weights = np.zeros((state.root.count, state.stride))
        weights[:, 1:state.periods] = (
            squares.cumsum(axis=1)[:, :-1] * squares[:, ::-1].cumsum(axis=1)[:, -2::-1]
        )
        totals = weights.sum(axis=1, keepdims=True)
        weights /= np.where(totals > 0, totals, 1)
        self.weights = state.memory.scratch(weights.size)
        memcpy(self.weights, address(weights), weights.nbytes)
        self.step_sd = state.memory.scratch(state.level.count)
        state.memory.trace("step_sd", self.step_sd, (state.level.count,))

    cdef void run(self) noexcept nogil:
        cdef int j, stride = self.state.stride
        for j in range(self.state.root.count):
            self.step_sd[j] = abs(self.state.root.value[j])
            if self.prior.is_dynamic[j]:
                self.step_sd[j] *= sqrt(
                    series_dot(stride, self.weights + <size_t>j * stride, psi_of(self.state, j))
                )
