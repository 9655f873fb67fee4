"""The variances P0 of the paths at time 0."""

from libc.math cimport exp

from tvpshrink.sampler.core.state cimport State
from tvpshrink.sampler.core.step cimport Step
from tvpshrink.sampler.core.variates cimport log_gamma_variate

from tvpshrink.sampler import spec
from tvpshrink.sampler.core.order import Quantity as Q


cdef class InitialVariance(Step):
    """Step (g): P0_j ~ InverseGamma(shape + 1/2, scale + origin_j^2 / 2). A number fixes P0."""

    needs = Q.PATHS
    updates = Q.P0

    cdef bint is_learned
    cdef double shape, scale  # of the inverse gamma prior

    def __init__(self, State state, prior):
        super().__init__(state)
        cdef int j
        self.is_learned = isinstance(prior, spec.InverseGamma)
        if self.is_learned:
            self.shape, self.scale = prior.shape, prior.scale
        for j in range(state.root.count):
            state.p0[j] = self.scale / self.shape if self.is_learned else prior

    cdef void run(self) noexcept nogil:
        cdef int j
        for j in range(self.state.root.count if self.is_learned else 0):
            self.state.p0[j] = (self.scale + self.state.origins[j] ** 2 / 2) * exp(
                -log_gamma_variate(self.state.bits, self.shape + 0.5)
            )
