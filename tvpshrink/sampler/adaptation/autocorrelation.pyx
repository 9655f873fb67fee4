"""Tuning of the proposals for the persistence of the errors."""

from libc.math cimport atanh, sqrt

from tvpshrink.sampler.adaptation.running cimport fit_student
from tvpshrink.sampler.components.errors.autocorrelation.update cimport (
    AutocorrelationUpdate, present_proposal
)
from tvpshrink.sampler.core.step cimport Adaptation
from tvpshrink.sampler.core.student cimport Student

from tvpshrink.sampler.core.order import Quantity as Q


cdef class AutocorrelationTuning(Adaptation):
    """Fits the law of atanh(rho), apart for an intercept that is off and for one that is on."""

    needs = Q.AUTOCORRELATION

    cdef AutocorrelationUpdate update
    cdef double least_scale  # just under that of the posterior, so that a stuck rho gets free

    def __init__(self, AutocorrelationUpdate update):
        super().__init__(update.state)
        self.update = update
        self.least_scale = 0.6 / sqrt(1 + self.state.errors.total_weight)

    def start(self):
        """Wide, and worth five draws."""
        self.update.proposals[0] = self.update.proposals[1] = Student(0.3, 0.4, 5)

    cdef void run(self) noexcept nogil:
        cdef Student* proposal = present_proposal(self.update)
        fit_student(proposal, atanh(self.update.rho[0]))
        proposal.scale = max(proposal.scale, self.least_scale)
