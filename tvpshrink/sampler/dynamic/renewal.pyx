"""A whole new psi and path for a coefficient that the data hardly see."""

from libc.string cimport memcpy, memset

from tvpshrink.sampler.core.metropolis cimport accept
from tvpshrink.sampler.core.state cimport path, psi_of
from tvpshrink.sampler.kernels.series cimport series_add, series_weighted_dot


cdef class Renewal:
    """Proposes both from their prior, so that the ratio is the likelihood's. It needs no filter."""

    def __init__(self, PsiPrior prior, Smoother smoother):
        cdef State state = prior.state
        self.state, self.prior, self.smoother = state, prior, smoother
        self.residuals = state.memory.scratch(state.stride)
        self.change = state.memory.scratch(state.stride)
        self.previous_psi = state.memory.scratch(state.stride)
        self.previous_path = state.memory.scratch(state.stride)
        self.tally = state.memory.tally("psi_renewal")

    cdef void begin(self) noexcept nogil:
        """All levels and paths must be current."""
        self.state.write_residuals(self.residuals)

    cdef void run(self, int j) noexcept nogil:
        """Adding c to the residuals r adds -sum_t c_t (r_t + c_t / 2) / variance_t."""
        cdef int stride = self.state.stride
        cdef size_t size = stride * sizeof(double)
        cdef double root = self.state.root.value[j], origin = self.state.origins[j]
        cdef const double* variance = self.state.errors.variance
        memcpy(self.previous_psi, psi_of(self.state, j), size)
        memcpy(self.previous_path, path(self.state, j), size)
        memset(self.change, 0, size)
        self.state.subtract_term(j, 0, -root, self.change)
        self.prior.draw(self.state.periods, psi_of(self.state, j))
        self.smoother.draw_from_prior(j)
        self.state.subtract_term(j, 0, root, self.change)

        cdef double loss = series_weighted_dot(stride, self.change, self.residuals, variance)
        loss += series_weighted_dot(stride, self.change, self.change, variance) / 2
        if accept(self.state, self.tally, -loss):
            series_add(stride, 1, self.change, self.residuals)
        else:
            memcpy(psi_of(self.state, j), self.previous_psi, size)
            memcpy(path(self.state, j), self.previous_path, size)
            self.state.origins[j] = origin
