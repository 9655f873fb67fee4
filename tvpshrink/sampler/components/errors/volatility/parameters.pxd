from tvpshrink.sampler.components.errors.scale cimport ErrorScale

cdef enum:  # positions in `values`
    MU = 0
    PHI = 1
    SIGMA2 = 2

# The non-centred log posterior at some (mu, sigma), and its gradient; 0 for a fixed parameter.
ctypedef struct Point:
    double log_density
    double gradient[2]


cdef class Volatility(ErrorScale):
    cdef double b_mu, B_mu, a0, b0, B_sigma  # the priors, as in `spec.StochasticVolatility`
    cdef double* values  # (3) with |phi| < 1 and sigma2 > 0
    cdef bint is_learned[3]
    cdef double* standardised  # (stride) (h_t - mu) / sigma if t is observed, else 0
    cdef double* work  # (stride)
    cdef double* phi_tally
    cdef double* interweaving_tally

    cdef double log_phi_density(self, double phi) noexcept nogil
    cdef void draw_centred(self) noexcept nogil
    cdef void draw_noncentred(self) noexcept nogil
    cdef Point evaluate(self, double mu, double sigma) noexcept nogil
