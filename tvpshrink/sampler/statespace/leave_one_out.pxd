from tvpshrink.sampler.collapsed.proposal cimport SpikeSlabProposal
from tvpshrink.sampler.core.state cimport State
from tvpshrink.sampler.statespace.kalman cimport Filter, FilterRun

# What the other periods say of one. Neither number depends on that period's own error variance.
ctypedef struct Prediction:
    double error  # y_t less its mean given all other responses
    double signal_variance  # that of x_t beta_t given them; not negative


cdef class LeaveOneOut:
    cdef readonly State state
    cdef Filter filter
    cdef SpikeSlabProposal roots  # says which paths are integrated out; None if all are known
    cdef double* target  # (stride) y less all that is known
    cdef FilterRun run

    # For the k members of the filter, given the periods that `settle` has passed.
    cdef double* score  # (k) r
    cdef double* information  # (k, k) N

    # Of the period that `predict` was last called for.
    cdef double* pull  # (k) N g
    cdef double own_score, own_information  # u and D

    cdef void begin(self) noexcept nogil
    cdef Prediction predict(self, int t) noexcept nogil
    cdef void settle(self, int t, double signal_variance, double variance) noexcept nogil
