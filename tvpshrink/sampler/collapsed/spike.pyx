"""Moves of the coefficients too small for the data to see, and of their hyperparameters."""

from libc.math cimport M_LN2, exp, expm1, fabs, log1p, sqrt
from libc.string cimport memset

from tvpshrink.sampler.collapsed.guide cimport Guide
from tvpshrink.sampler.core.moves cimport Walk, accept, accept_stride, new_walk, stride
from tvpshrink.sampler.core.regression cimport Regression, column
from tvpshrink.sampler.core.state cimport Block, Step, assign
from tvpshrink.sampler.core.variates cimport random_sign
from tvpshrink.sampler.kernels.series cimport series_add, series_dot, series_sum
from tvpshrink.sampler.priors.shrinkage cimport RATE, SHAPE, Shrinkage, Size, size_of

cdef int WALKS = 2  # of each kind
cdef int TRIES = 4  # to draw from the prior a size that is below the threshold
cdef double ROUNDING = 1e-17  # a change of the whitened fit that no likelihood ratio can show

cdef enum:
    BOTH = 2  # the third kind of walk, after SHAPE and RATE

# A coefficient whose log square is below its threshold.
ctypedef struct Member:
    int j
    const double* series
    double norm
    Size kept


cdef class Spike(Step):
    """Works on the whitened regression that `Selection` leaves, and keeps its residuals current."""

    cdef Regression regression
    cdef Guide guide
    cdef Shrinkage prior
    cdef Block* block
    cdef Member* members
    cdef int count
    cdef double* residuals
    cdef double* change
    cdef double* tally
    cdef Walk walks[3]

    def __init__(self, Regression regression, Guide guide):
        super().__init__(regression.state)
        self.regression, self.guide = regression, guide
        self.prior, self.block = guide.prior, guide.block
        self.members = <Member*>self.state.memory.scratch(self.block.count * sizeof(Member))
        self.residuals = column(regression, 0)
        self.change = self.state.memory.scratch(self.state.stride)
        name = "beta" if self.block == &self.state.level else "theta"
        self.tally = self.state.memory.tally(f"{name}_spike")
        a, kappa2, _ = self.prior.names
        for which, label in ((SHAPE, a), (RATE, kappa2), (BOTH, f"{a}_{kappa2}")):
            self.walks[which] = new_walk(self.state, f"{label}_spike")

    cdef void run(self) noexcept nogil:
        cdef int i
        self.find_members()
        for i in range(self.count):
            self.redraw(self.members[i])
        for _ in range(WALKS):
            if self.prior.is_learned[SHAPE]:
                self.walk(SHAPE)
            if self.prior.is_learned[RATE]:
                self.walk(RATE)
            if self.prior.is_learned[SHAPE] and self.prior.is_learned[RATE]:
                self.walk(BOTH)

    cdef void find_members(self) noexcept nogil:
        """This also tells the guide what the data say about each coefficient."""
        cdef int j, position
        cdef const double* series
        self.count = 0
        for position in range(1, self.regression.count + 1):
            if self.regression.terms[position].block != self.block:
                continue
            j, series = self.regression.terms[position].j, column(self.regression, position)
            self.guide.information[j] = series_dot(self.state.stride, series, series)
            if not self.block.log_square[j] > self.guide.threshold[j]:
                self.members[self.count] = Member(
                    j, series, sqrt(self.guide.information[j]), size_of(self.block, j)
                )
                self.count += 1

    cdef void redraw(self, Member member) noexcept nogil:
        """Propose from the prior, and stay below the threshold."""
        cdef Size size
        for _ in range(TRIES):
            size = self.prior.draw_size()
            if not size.log_square > self.guide.threshold[member.j]:
                break
        else:
            return
        cdef double sign = random_sign(self.state.bits), log_ratio = 0
        cdef double change = sign * exp(size.log_square / 2) - self.block.value[member.j]
        cdef bint is_seen = fabs(change) * member.norm > ROUNDING
        if is_seen:
            log_ratio = change * series_dot(self.state.stride, member.series, self.residuals)
            log_ratio -= (change * member.norm) ** 2 / 2
        if accept(self.state, self.tally, log_ratio):
            self.block.log_variance[member.j] = size.log_variance
            assign(self.block, member.j, size.log_square, sign)
            if is_seen:
                series_add(self.state.stride, -change, member.series, self.residuals)

    cdef void walk(self, int which) noexcept nogil:
        """Move a or kappa2, and carry the members to the depths that are as likely afterwards."""
        cdef int i, length = self.state.stride
        cdef double* hyper = self.prior.hyper
        cdef double step = stride(self.state, self.walks[which])
        cdef double kept_shape = hyper[SHAPE], kept_rate = hyper[RATE]
        cdef double log_ratio = -self.prior.log_joint()
        cdef Member* member
        for i in range(self.count):
            self.members[i].kept = size_of(self.block, self.members[i].j)
        hyper[RATE if which == RATE else SHAPE] += step
        if which == BOTH:  # log kappa2 has a depth too, as a tiny a leaves it nearly free to fall
            hyper[RATE] += (hyper[RATE] - self.critical_rate()) * expm1(-step)
            log_ratio -= step
        self.prior.derive()
        memset(self.change, 0, length * sizeof(double))
        for i in range(self.count):
            log_ratio += self.carry(self.members[i], which, step)
        log_ratio += self.prior.log_joint() + series_dot(length, self.change, self.residuals)
        log_ratio -= series_dot(length, self.change, self.change) / 2

        if accept_stride(self.state, self.walks[which], log_ratio):
            series_add(length, -1, self.change, self.residuals)
            return
        for i in range(self.count):
            member = &self.members[i]
            self.block.log_variance[member.j] = member.kept.log_variance
            assign(self.block, member.j, member.kept.log_square, self.block.sign[member.j])
        hyper[SHAPE], hyper[RATE] = kept_shape, kept_rate
        self.prior.derive()

    cdef double critical_rate(self) noexcept nogil:
        """The log kappa2 that puts the mean prior variance at the thresholds."""
        return M_LN2 - series_sum(self.block.count, self.guide.threshold) / self.block.count

    cdef double carry(self, Member member, int which, double step) noexcept nogil:
        """Move one member, add its effect to `change`, and return the log Jacobian.

        Depths below the threshold are exponential with rate a, so they shrink as a grows. They
        shift with log kappa2, less so near the threshold, which none may cross.
        """
        cdef int j = member.j
        cdef double depth = self.guide.threshold[j] - member.kept.log_square, log_jacobian
        if which != RATE:
            log_jacobian = -step
            depth *= exp(-step)
        else:
            log_jacobian = -log1p(exp(-depth) * expm1(-step))
            depth += step - log_jacobian
        cdef Size size = self.prior.resize(member.kept, self.guide.threshold[j] - depth)
        cdef double change = -self.block.value[j]
        self.block.log_variance[j] = size.log_variance
        assign(self.block, j, size.log_square, self.block.sign[j])
        change += self.block.value[j]
        if fabs(change) * member.norm > ROUNDING:
            series_add(self.state.stride, change, member.series, self.change)
        return log_jacobian
