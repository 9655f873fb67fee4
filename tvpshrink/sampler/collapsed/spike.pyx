"""Moves of the coefficients too small for the data to see, and of their hyperparameters."""

cimport cython
from libc.math cimport M_LN2, exp, expm1, fabs, log, sqrt
from libc.string cimport memset

from tvpshrink.sampler.adaptation.random_walk cimport RandomWalk, accept_step, draw_step, new_walk
from tvpshrink.sampler.collapsed.proposal cimport SpikeSlabProposal
from tvpshrink.sampler.components.shrinkage.base cimport RATE, SHAPE, Shrinkage, Size, size_of
from tvpshrink.sampler.components.shrinkage.by_coefficient cimport draw_size, resize
from tvpshrink.sampler.core.metropolis cimport accept
from tvpshrink.sampler.core.state cimport Block, assign
from tvpshrink.sampler.core.step cimport Step
from tvpshrink.sampler.core.variates cimport random_sign
from tvpshrink.sampler.kernels.series cimport series_add, series_dot, series_sum
from tvpshrink.sampler.statespace.regression cimport Regression, Term, column

from tvpshrink.sampler.core.order import Quantity as Q

cdef int PERIODS_A_COEFFICIENT = 20  # from which a sweep affords a second walk of each kind
cdef int TRIES = 4  # to draw a size below the threshold; bounded, as the prior may have few there
cdef double ROUNDING = 1e-17  # a change of the whitened fit that no likelihood ratio can show

cdef enum:
    BOTH = 2  # the third kind of walk, after SHAPE and RATE

# A coefficient of the group whose log square is below its threshold.
ctypedef struct Small:
    int j
    const double* series  # its whitened regressor
    double norm  # of that
    Size previous  # to go back to if a walk is rejected
    double previous_value


@cython.final
cdef class SpikeUpdate(Step):
    """Overwrites a group's small coefficients, their prior variances, and its a and kappa2.

    No move takes a coefficient across its threshold. If the fit changes by c, the log likelihood
    changes by c'r - c'c / 2 for the whitened residuals r, which this step keeps current.
    """

    cdef Regression regression
    cdef SpikeSlabProposal proposal
    cdef Shrinkage prior
    cdef Block* block
    cdef int count  # of the small coefficients in this sweep
    cdef Small* small  # (count)
    cdef double* residuals  # (stride) the regression's first series
    cdef double* change  # (stride) of the whitened fit, under the walk being tried
    cdef double* work  # (prior.count)
    cdef double log_prior  # the group's `log_joint`, between walks
    cdef double* tally
    cdef RandomWalk walks[3]  # at SHAPE, RATE and BOTH

    def __init__(self, Regression regression, SpikeSlabProposal proposal, Shrinkage prior):
        super().__init__(regression.state)
        self.regression, self.proposal, self.prior = regression, proposal, prior
        self.block = prior.block
        self.small = <Small*>self.state.memory.allocate(prior.count * sizeof(Small))
        self.residuals = column(regression, 0)
        self.change = self.state.memory.scratch(self.state.stride)
        self.work = self.state.memory.scratch(prior.count)
        label = prior.group.label
        self.tally = self.state.memory.tally(
            label("beta_spike" if proposal.role == "level" else "theta_spike")
        )
        a, kappa2 = prior.names[SHAPE], prior.names[RATE]
        for which, name in ((SHAPE, a), (RATE, kappa2), (BOTH, f"{a}_{kappa2}")):
            self.walks[which] = new_walk(self.state, label(f"{name}_spike"))

    @property
    def needs(self):
        return self.prior.group.coefficients | self.prior.group.variances | Q.WHITENED_RESIDUALS

    @property
    def updates(self):
        return self.needs

    cdef void run(self) noexcept nogil:
        cdef int i, walks = 1 + (self.state.periods >= PERIODS_A_COEFFICIENT * self.prior.count)
        self.find_small()
        for i in range(self.count):
            self.redraw(self.small[i])
        self.log_prior = self.prior.log_joint()
        for _ in range(walks):
            if self.prior.is_learned[SHAPE]:
                self.walk(SHAPE)
            if self.prior.is_learned[RATE]:
                self.walk(RATE)
            if self.prior.is_learned[SHAPE] and self.prior.is_learned[RATE]:
                self.walk(BOTH)

    cdef void find_small(self) noexcept nogil:
        """It also notes the information of each of the group's terms in the regression."""
        cdef int j, position
        cdef Term term
        cdef const double* series
        self.count = 0
        for position in range(1, self.regression.count + 1):
            term = self.regression.terms[position]
            if term.block.prior[term.j] != <void*>self.prior:
                continue
            j, series = term.j, column(self.regression, position)
            self.proposal.information[j] = series_dot(self.state.stride, series, series)
            if not self.block.log_square[j] > self.proposal.threshold[j]:
                self.small[self.count].j, self.small[self.count].series = j, series
                self.small[self.count].norm = sqrt(self.proposal.information[j])
                self.count += 1

    cdef void redraw(self, Small small) noexcept nogil:
        """Propose from the prior below the threshold, so that the ratio is the likelihood's."""
        cdef Size size
        for _ in range(TRIES):
            size = draw_size(self.block, small.j)
            if not size.log_square > self.proposal.threshold[small.j]:
                break
        else:
            return
        cdef double sign = random_sign(self.state.bits), log_ratio = 0
        cdef double change = sign * exp(size.log_square / 2) - self.block.value[small.j]
        cdef bint is_seen = fabs(change) * small.norm > ROUNDING
        if is_seen:
            log_ratio = change * series_dot(self.state.stride, small.series, self.residuals)
            log_ratio -= (change * small.norm) ** 2 / 2
        if accept(self.state, self.tally, log_ratio):
            self.put(small.j, size, sign)
            if is_seen:
                series_add(self.state.stride, -change, small.series, self.residuals)

    cdef void walk(self, int which) noexcept nogil:
        """Add a step u to log a or log kappa2, and carry the small coefficients along."""
        cdef int i, j, stride = self.state.stride
        cdef double* hyper = self.prior.hyper
        cdef double step = draw_step(self.state, self.walks[which])
        cdef double previous_shape = hyper[SHAPE], previous_rate = hyper[RATE]
        cdef double log_ratio = 0, excess = expm1(-step)
        hyper[RATE if which == RATE else SHAPE] += step
        if which == BOTH:  # log kappa2 has a depth too, as a tiny a leaves it nearly free to fall
            hyper[RATE] += (hyper[RATE] - self.critical_rate()) * excess
            log_ratio -= step
        self.prior.derive()
        memset(self.change, 0, stride * sizeof(double))
        for i in range(self.count):
            log_ratio += self.carry(&self.small[i], which, step, excess)
        cdef double log_prior = self.prior.log_joint()
        log_ratio += log_prior - self.log_prior + series_dot(stride, self.change, self.residuals)
        log_ratio -= series_dot(stride, self.change, self.change) / 2

        if accept_step(self.state, self.walks[which], log_ratio):
            series_add(stride, -1, self.change, self.residuals)
            self.log_prior = log_prior
            return
        for i in range(self.count):
            j = self.small[i].j
            self.block.log_square[j] = self.small[i].previous.log_square
            self.block.log_prior_variance[j] = self.small[i].previous.log_prior_variance
            self.block.value[j] = self.small[i].previous_value
        hyper[SHAPE], hyper[RATE] = previous_shape, previous_rate
        self.prior.derive()

    cdef double critical_rate(self) noexcept nogil:
        """The log kappa2 that puts the mean prior variance at the group's thresholds."""
        cdef int i, j
        for i in range(self.prior.count):
            j = self.prior.members[i]
            self.work[i] = self.proposal.threshold[j] - self.block.log_factor[j]
        return M_LN2 - series_sum(self.prior.count, self.work) / self.prior.count

    cdef double carry(self, Small* small, int which, double step, double excess) noexcept nogil:
        """Move one coefficient, holding its z; add its effect to `change`; return the log Jacobian.

        Depths below the threshold are nearly exponential with rate a, so a step u in log a
        multiplies them by exp(-u). One in log kappa2 is added to log(exp(depth) - 1), which shifts
        a deep coefficient by u and lets none cross the threshold. `excess` is exp(-u) - 1.
        """
        cdef int j = small.j
        small.previous, small.previous_value = size_of(self.block, j), self.block.value[j]
        cdef double threshold = self.proposal.threshold[j], change = -self.block.value[j]
        cdef double depth = threshold - small.previous.log_square, log_jacobian
        if which != RATE:
            log_jacobian = -step
            depth += depth * excess
        else:
            log_jacobian = -log(1 + exp(-depth) * excess)
            depth += step - log_jacobian
        self.put(j, resize(self.block, j, small.previous, threshold - depth), self.block.sign[j])
        change += self.block.value[j]
        if fabs(change) * small.norm > ROUNDING:
            series_add(self.state.stride, change, small.series, self.change)
        return log_jacobian

    cdef inline void put(self, int j, Size size, double sign) noexcept nogil:
        self.block.log_prior_variance[j] = size.log_prior_variance
        assign(self.block, j, size.log_square, sign)
