from tvpshrink.sampler.collapsed.proposal cimport SpikeSlabProposal, is_on
from tvpshrink.sampler.components.errors.autocorrelation.differences cimport QuasiDifferences
from tvpshrink.sampler.core.step cimport Step
from tvpshrink.sampler.core.student cimport Student
from tvpshrink.sampler.statespace.regression cimport Regression
from tvpshrink.sampler.statespace.smoother cimport Smoother


cdef class AutocorrelationUpdate(Step):
    cdef QuasiDifferences differences
    cdef Regression regression
    cdef Smoother smoother
    cdef SpikeSlabProposal roots  # says which paths are integrated out; None if all are known
    cdef int intercept  # the root that moves together with rho, or -1
    cdef double* rho  # (1) between -1 and 1. Between steps, the state's y and x are made with it
    cdef double alpha, beta  # of the beta prior of (rho + 1) / 2; 0 if rho is fixed
    cdef Student* proposals  # (2) tuned: of atanh(rho), while that root is off and while it is on
    cdef double* tally
    cdef double* joint_tally

    cdef double move_alone(self, double log_weight) noexcept nogil
    cdef void move_with_intercept(self, double log_weight) noexcept nogil
    cdef double log_weight(self, double rho) noexcept nogil
    cdef double log_likelihood(self) noexcept nogil


cdef inline Student* present_proposal(AutocorrelationUpdate update) noexcept nogil:
    cdef bint drifts = update.intercept >= 0 and is_on(update.roots, update.intercept)
    return &update.proposals[1 if drifts else 0]
