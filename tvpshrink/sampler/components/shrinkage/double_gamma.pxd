from tvpshrink.sampler.components.shrinkage.base cimport Shrinkage


cdef class DoubleGamma(Shrinkage):
    cdef bint walks_shape  # whether `run` moves a; if not, `MarginalShape` does, or a is fixed
    cdef double shapes[2]  # of the gamma priors of a and kappa2, at SHAPE and RATE
    cdef double rates[2]  # likewise
    cdef double a, log_rate  # v_j ~ Gamma(a, rate); they follow from `hyper`
    cdef double log_gamma  # lgamma(a)
