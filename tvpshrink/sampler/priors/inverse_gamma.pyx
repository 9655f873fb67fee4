"""The inverse gamma prior of theta, which does not shrink: the paper's benchmark."""

from libc.math cimport M_LN2, exp, lgamma, log

from tvpshrink.sampler.core.state cimport State
from tvpshrink.sampler.core.variates cimport log_add, log_gamma_variate
from tvpshrink.sampler.priors.shrinkage cimport Shrinkage, Size


cdef class InverseGamma(Shrinkage):
    """theta_j ~ InverseGamma(shape, scale). There are no prior variances."""

    cdef double shape, log_scale, log_gamma

    def __init__(self, State state, str role, prior):
        super().__init__(state, role)
        self.is_gaussian = self.has_local_variances = False
        self.shape, self.log_scale = prior.shape, log(prior.scale)
        self.log_gamma = lgamma(prior.shape)

    cdef Size draw_size(self) noexcept nogil:
        return Size(self.log_scale - log_gamma_variate(self.state.bits, self.shape), 0)

    cdef Size size_at(self, double log_square) noexcept nogil:
        return Size(log_square, 0)

    cdef Size resize(self, Size size, double log_square) noexcept nogil:
        return Size(log_square, 0)

    cdef double log_size_density(self, Size size) noexcept nogil:
        cdef double unit = self.log_scale - size.log_square
        return self.shape * unit - exp(unit) - self.log_gamma

    cdef double draw_centred(self, int j, double log_squares, int count) noexcept nogil:
        cdef double log_scale = log_add(self.log_scale, log_squares - M_LN2)
        return log_scale - log_gamma_variate(self.state.bits, self.shape + count / 2.0)
