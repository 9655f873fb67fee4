"""The persistence rho of the errors, with the levels and the paths integrated out."""

from libc.math cimport atanh, exp, log, log1p, tanh

from tvpshrink.sampler.collapsed.proposal cimport Candidate, turns_on
from tvpshrink.sampler.components.shrinkage.base cimport size_of
from tvpshrink.sampler.core.memory cimport Memory
from tvpshrink.sampler.core.metropolis cimport accept
from tvpshrink.sampler.core.student cimport draw_student, student_density
from tvpshrink.sampler.core.variates cimport uniform
from tvpshrink.sampler.kernels.gram cimport gram_eliminate
from tvpshrink.sampler.statespace.kalman cimport FilterRun
from tvpshrink.sampler.statespace.regression cimport log_evidence

from tvpshrink.sampler import spec
from tvpshrink.sampler.core.order import Quantity as Q


cdef class AutocorrelationUpdate(Step):
    """Overwrites rho, the state's y and x, and the intercept's root if `intercept` names one.

    Persistent errors and a drifting intercept explain the same slow swings, as do persistent errors
    and a lagged response. So rho moves with all levels and the paths of the roots that are on
    integrated out: once alone, and once together with that root. Both are independence proposals.
    """

    updates = Q.AUTOCORRELATION | Q.ROOTS | Q.ROOT_PRIOR

    def __init__(
        self, prior, Regression regression, Smoother smoother, SpikeSlabProposal roots,
        int intercept
    ):
        super().__init__(regression.state)
        cdef Memory memory = self.state.memory
        self.differences = QuasiDifferences(self.state, prior.lag)
        self.regression, self.smoother = regression, smoother
        self.roots, self.intercept = roots, intercept
        self.rho = memory.parameter("rho", 1)
        memory.trace("rho", self.rho, ())
        self.proposals = <Student*>memory.parameter("tuning.rho_proposals", 6)
        self.tally, self.joint_tally = memory.tally("rho"), memory.tally("rho_with_theta")
        if isinstance(prior.rho, spec.Beta):
            self.alpha, self.beta = prior.rho.alpha, prior.rho.beta
        else:
            self.rho[0] = prior.rho

    @property
    def needs(self):
        return Q.FILTER | Q.LEVEL_PRIOR | Q.ROOT_PRIOR | (Q.PATHS & ~self.integrates_out)

    @property
    def integrates_out(self):
        return Q.LEVELS if self.roots is None else Q.LEVELS | Q.PATHS

    def start(self):
        """Anywhere from slightly negative to persistent."""
        if self.alpha:
            self.rho[0] = uniform(self.state.bits) - 0.2

    def refresh(self):
        self.differences.apply(self.rho[0])

    cdef void run(self) noexcept nogil:
        if not self.alpha:
            return
        cdef double log_weight = self.move_alone(self.log_weight(self.rho[0]))
        if self.intercept >= 0:
            self.move_with_intercept(log_weight)
        self.differences.apply(self.rho[0])

    cdef double move_alone(self, double log_weight) noexcept nogil:
        """Takes and returns the log weight of the present state."""
        cdef double rho = tanh(draw_student(self.state, present_proposal(self)))
        cdef double there = self.log_weight(rho)
        if not accept(self.state, self.tally, there - log_weight):
            return log_weight
        self.rho[0] = rho
        return there

    cdef void move_with_intercept(self, double log_weight) noexcept nogil:
        """A root that goes off needs its path, which under the extended target has its prior."""
        cdef int j = self.intercept
        cdef Candidate present, candidate = self.roots.propose_size(j, False)
        present = Candidate(j, size_of(&self.state.root, j), self.state.root.sign[j], 0)
        if is_on(self.roots, j) and not turns_on(self.roots, candidate):
            self.smoother.draw_from_prior(j)
        self.roots.adopt(candidate)
        cdef double rho = tanh(draw_student(self.state, present_proposal(self)))
        cdef double log_ratio = self.log_weight(rho) - log_weight + candidate.log_ratio
        if accept(self.state, self.joint_tally, log_ratio):
            self.rho[0] = rho
        else:
            self.roots.adopt(present)

    cdef double log_weight(self, double rho) noexcept nogil:
        """The log of the posterior of atanh(rho) over its proposal. It overwrites y and x."""
        cdef double total = self.state.errors.power * self.differences.apply(rho)
        total += self.log_likelihood() + self.alpha * log1p(rho) + self.beta * log1p(-rho)
        return total - log(student_density(present_proposal(self), atanh(rho)))

    cdef double log_likelihood(self) noexcept nogil:
        """Of the state's y in the Gaussian view, but for a constant. It overwrites the regression.

        That is -(log |Cov| + r' Cov^-1 r) / 2 for the residuals r at the present levels, plus the
        log Bayes factor of setting each level free in turn.
        """
        cdef int j, t, p, pitch = self.regression.pitch
        cdef double* gram = self.regression.gram
        self.regression.begin(False)
        self.regression.subtract_levels()
        self.smoother.filter.clear()
        for j in range(self.state.root.count):
            if self.roots is not None and is_on(self.roots, j):
                self.smoother.filter.add(j, 0)
            else:
                self.regression.subtract_root(j)
        self.regression.whiten(self.smoother.filter)
        self.regression.form_gram(self.state.level.count)

        cdef FilterRun run = self.smoother.filter.last_run()
        cdef double variance, level, total = -gram[0] / 2
        for t in range(self.state.periods):
            total += log(run.precision[t]) / 2
        for p in range(self.state.level.count, 0, -1):
            variance = exp(self.state.level.log_prior_variance[p - 1])
            level = self.state.level.value[p - 1]
            total += log_evidence(variance, level, gram[p * pitch + p], gram[p * pitch])
            gram_eliminate(p, variance, level, pitch, gram)
        return total
