"""What a shrinkage prior must offer to the samplers, and what it gets in return."""

from libc.math cimport M_LN2, exp, fabs, log

from tvpshrink.sampler.adaptation.random_walk cimport accept_step, draw_step, new_walk
from tvpshrink.sampler.core.state cimport State
from tvpshrink.sampler.core.variates cimport log_gig_variate, normal, uniform


cdef class Shrinkage(Step):
    """The prior of a group of levels or of roots: N(0, v_j), with independent v_j of one law.

    A new prior defines `draw_log_variance`, `log_variance_density` and `log_hyperprior`. It may
    override `run` by something faster. Every density is that of a log, and `others` names the
    prior's hyperparameters from position OTHER on.
    """

    def __init__(self, State state, group, others=()):
        super().__init__(state)
        self.require(
            "draw_log_variance", <void*>self.draw_log_variance != <void*>Shrinkage.draw_log_variance
        )
        self.require(
            "log_variance_density",
            <void*>self.log_variance_density != <void*>Shrinkage.log_variance_density
        )
        self.require(
            "log_hyperprior", <void*>self.log_hyperprior != <void*>Shrinkage.log_hyperprior
        )
        self.is_gaussian = self.has_local_variances = True

        self.group, self.count = group, len(group.positions)
        self.block = &state.level if group.role == "level" else &state.root
        self.members = state.memory.indices(self.count)
        cdef int i, j
        for i in range(self.count):
            self.members[i] = j = group.positions[i]
            self.block.prior[j] = <void*>self
            self.block.log_factor[j] = log(group.factors[i])

        symbol, rate = ("tau", "lambda2") if group.role == "level" else ("xi", "kappa2")
        self.names = (f"a_{symbol}", rate, f"c_{symbol}", *[f"{name}_{symbol}" for name in others])
        self.hyper_count = len(self.names)
        self.hyper = state.memory.parameter(group.label(f"{group.role}.hyper"), self.hyper_count)
        self.is_learned = state.memory.indices(self.hyper_count)
        self.walks = <RandomWalk*>state.memory.allocate(self.hyper_count * sizeof(RandomWalk))

    @property
    def group_name(self):
        return self.group.name

    @property
    def needs(self):
        return self.group.coefficients | self.group.variances

    @property
    def updates(self):
        return self.group.variances

    def steps(self):
        """The steps that update this prior given its coefficients, in order."""
        return [self]

    def refresh(self):
        self.derive()

    cdef double draw_log_variance(self) noexcept nogil:
        """log v_j, given the hyperparameters."""
        return self.lacks_override()

    cdef double log_variance_density(self, double log_variance) noexcept nogil:
        """The log density of log v_j, with every term that depends on a hyperparameter."""
        return self.lacks_override()

    cdef double log_hyperprior(self) noexcept nogil:
        """The log density of the learned elements of `hyper`, but for a constant."""
        return self.lacks_override()

    cdef void derive(self) noexcept nogil:
        """Recompute whatever the prior keeps that follows from `hyper`."""

    cdef void run(self) noexcept nogil:
        """Overwrite each v_j given its coefficient, and then the hyperparameters given all v_j.

        v_j is proposed as the coefficient's square over a fresh z^2. The density of z cancels the
        likelihood, so the Metropolis-Hastings ratio is that of the prior densities of log v_j.
        """
        cdef int i
        cdef double log_z2
        cdef Size present, proposed
        for i in range(self.count):
            present = member_size(self, i)
            log_z2 = 2 * log(fabs(normal(self.state.bits)))
            proposed = Size(present.log_square, present.log_square - log_z2)
            if log(uniform(self.state.bits)) < (
                self.log_size_density(proposed) - self.log_size_density(present)
            ):
                set_member_variance(self, i, proposed.log_prior_variance)
        self.walk_all()

    cdef Size draw_size(self) noexcept nogil:
        """From the prior."""
        cdef double log_variance = self.draw_log_variance()
        return Size(log_variance + 2 * log(fabs(normal(self.state.bits))), log_variance)

    cdef Size resize(self, Size size, double log_square) noexcept nogil:
        """The given square, with the z of `size`."""
        return Size(log_square, size.log_prior_variance + (log_square - size.log_square))

    cdef double likely_variance(self, double log_square) noexcept nogil:
        """Roughly the mode of log v_j given the log square, or that plus any constant.

        A move of a root takes v_j along this curve. Any curve is valid, and this one holds z.
        """
        return log_square

    cdef double log_size_density(self, Size size) noexcept nogil:
        """Of the log square given z. Unlike its marginal density, it needs no special function."""
        return self.log_variance_density(size.log_prior_variance)

    cdef double spike_rate(self) noexcept nogil:
        """Roughly the slope of the log square's log density far below its mode, for proposals.

        That is a, but never more than the 1/2 of a normal coefficient with a fixed variance.
        """
        return min(exp(self.hyper[SHAPE]), 0.5)

    cdef double draw_centred(self, Size size, double log_squares, int count) noexcept nogil:
        """log theta_j, given the log of the sum S of squares of `count` N(0, theta_j) variates.

        theta_j ~ GIG((1 - count) / 2, 1 / v_j, S), with v_j from `size`.
        """
        return log_gig_variate(
            self.state.bits, (1 - count) / 2.0, -size.log_prior_variance, log_squares
        )

    cdef learn(self, int which, bint by_walk=False):
        """Make a hyperparameter unknown, and report its draws. `by_walk` prepares `walk` for it."""
        name = self.group.label(self.names[which])
        self.is_learned[which] = True
        self.state.memory.trace(name, &self.hyper[which], (), True)
        if by_walk:
            self.walks[which] = new_walk(self.state, name)

    cdef void start_rate(self) noexcept:
        """Start a learned kappa2 at 2 over the geometric mean of the starting v_j."""
        cdef int i
        cdef double total = 0
        for i in range(self.count):
            total += member_size(self, i).log_prior_variance
        if self.is_learned[RATE]:
            self.hyper[RATE] = M_LN2 - total / self.count

    cdef void set_hyper(self, int which, double value) noexcept nogil:
        self.hyper[which] = value
        self.derive()

    cdef double log_joint(self) noexcept nogil:
        """The log density of the hyperparameters and the group's sizes."""
        cdef int i
        cdef double total = self.log_hyperprior()
        for i in range(self.count):
            total += self.log_size_density(member_size(self, i))
        return total

    cdef void walk_all(self) noexcept nogil:
        cdef int which
        for which in range(self.hyper_count):
            if self.is_learned[which]:
                self.walk(which)

    cdef void walk(self, int which) noexcept nogil:
        """A random-walk Metropolis step for the log of a hyperparameter, given the v_j."""
        cdef double before = self.log_joint(), previous = self.propose(which)
        self.settle(which, previous, self.log_joint() - before)

    cdef double propose(self, int which) noexcept nogil:
        """Overwrite a hyperparameter by a random-walk proposal, and return its previous value."""
        cdef double previous = self.hyper[which]
        self.set_hyper(which, previous + draw_step(self.state, self.walks[which]))
        return previous

    cdef void settle(self, int which, double previous, double log_ratio) noexcept nogil:
        """Accept that proposal, or go back."""
        if not accept_step(self.state, self.walks[which], log_ratio):
            self.set_hyper(which, previous)
