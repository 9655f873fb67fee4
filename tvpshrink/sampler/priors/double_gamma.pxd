from tvpshrink.sampler.priors.shrinkage cimport Shrinkage


cdef class DoubleGamma(Shrinkage):
    cdef bint walks_shape
    cdef double shapes[2]  # of the gamma priors of a and kappa2
    cdef double rates[2]
    cdef double a, log_rate, log_gamma  # v_j ~ Gamma(a, rate)
