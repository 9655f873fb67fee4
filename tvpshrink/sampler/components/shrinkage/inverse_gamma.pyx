"""The inverse gamma prior of theta, which does not shrink: the paper's benchmark."""

from libc.math cimport M_LN2, exp, lgamma, log

from tvpshrink.sampler.components.shrinkage.base cimport Shrinkage, Size
from tvpshrink.sampler.core.state cimport State
from tvpshrink.sampler.core.variates cimport log_add, log_gamma_variate


cdef class InverseGamma(Shrinkage):
    """theta_j ~ InverseGamma(shape, scale).

    It is no mixture of normals, so it defines the law of a size directly. Its prior variances are
    placeholders, on which nothing depends.
    """

    cdef double shape, log_scale
    cdef double log_gamma  # lgamma(shape)

    def __init__(self, State state, prior, group, method):
        if group.role == "level":
            raise ValueError("The inverse gamma is a prior of theta. Give beta a normal one.")
        super().__init__(state, group)
        self.is_gaussian = self.has_local_variances = False
        self.shape, self.log_scale = prior.shape, log(prior.scale)
        self.log_gamma = lgamma(prior.shape)

    cdef double draw_log_variance(self) noexcept nogil:
        """No move asks a prior that is not Gaussian for this."""
        return self.lacks_override()

    cdef double log_variance_density(self, double log_variance) noexcept nogil:
        """Nor for this."""
        return self.lacks_override()

    cdef double log_hyperprior(self) noexcept nogil:
        """It learns no hyperparameter."""
        return 0

    cdef void run(self) noexcept nogil:
        """Given theta, there is nothing to draw."""

    cdef Size draw_size(self) noexcept nogil:
        return Size(self.log_scale - log_gamma_variate(self.state.bits, self.shape), 0)

    cdef Size resize(self, Size size, double log_square) noexcept nogil:
        return Size(log_square, 0)

    cdef double log_size_density(self, Size size) noexcept nogil:
        cdef double unit = self.log_scale - size.log_square
        return self.shape * unit - exp(unit) - self.log_gamma

    cdef double draw_centred(self, Size size, double log_squares, int count) noexcept nogil:
        """theta_j ~ InverseGamma(shape + count / 2, scale + S / 2)."""
        cdef double log_scale = log_add(self.log_scale, log_squares - M_LN2)
        return log_scale - log_gamma_variate(self.state.bits, self.shape + count / 2.0)
