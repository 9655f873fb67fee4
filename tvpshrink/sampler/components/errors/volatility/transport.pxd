from tvpshrink.sampler.components.errors.volatility.parameters cimport Volatility
from tvpshrink.sampler.core.step cimport Step
from tvpshrink.sampler.core.student cimport Student

# The means and covariances of u = atanh(phi) and w = log(sigma2), and how many values they rest on.
ctypedef struct Moments:
    double u, w, uu, uw, ww, count


cdef class Transport(Step):
    cdef Volatility volatility
    cdef void* kernel  # a transport_t
    cdef Moments* moments  # tuned; the covariance is positive definite
    cdef double* tally

    cdef int propose(self, double phi, double sigma2) noexcept nogil
    cdef Student marginal(self) noexcept nogil
    cdef Student conditional(self, double w) noexcept nogil
    cdef double log_prior_over_proposal(self, double phi, double sigma2) noexcept nogil
