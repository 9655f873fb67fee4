from tvpshrink.sampler.noise.base cimport Noise

cdef enum:  # positions in `values`
    MU = 0
    PHI = 1
    SIGMA2 = 2

# The non-centred log posterior of (mu, sigma), and its gradient.
ctypedef struct Point:
    double log_density
    double gradient[2]


cdef class Volatility(Noise):
    cdef double b_mu, B_mu, a0, b0, B_sigma
    cdef double* values
    cdef bint is_learned[3]
    cdef double* scores
    cdef double* work
    cdef double* phi_tally
    cdef double* interweaving_tally

    cdef double log_phi_density(self, double phi) noexcept nogil
    cdef void draw_centred(self) noexcept nogil
    cdef void draw_noncentred(self) noexcept nogil
    cdef Point evaluate(self, double mu, double sigma) noexcept nogil
