"""What a prior must offer to the samplers."""

from libc.math cimport exp, fabs, log

from tvpshrink.sampler.core.moves cimport accept_stride, new_walk, stride
from tvpshrink.sampler.core.state cimport State
from tvpshrink.sampler.core.variates cimport log_gig_variate, normal


cdef class Shrinkage(Step):
    """The prior of the levels or of the roots: by default N(0, v_j), with a law for v_j.

    A new prior gives that law (`derive`, `draw_log_variance`, `log_variance_density`), the prior of
    its hyperparameters, and `run`, which updates both given the coefficients. Every density is that
    of a log.
    """

    def __init__(self, State state, str role):
        super().__init__(state)
        self.block = &state.level if role == "level" else &state.root
        self.names = (
            ("a_tau", "lambda2", "c_tau") if role == "level" else ("a_xi", "kappa2", "c_xi")
        )
        self.is_gaussian = self.has_local_variances = True
        self.hyper = state.memory.parameter(f"{role}.hyper", 3)

    @property
    def learns_shape(self):
        return self.is_learned[SHAPE]

    def refresh(self):
        self.derive()

    cdef learn(self, int which, bint by_walk=False):
        self.is_learned[which] = True
        self.state.memory.trace(self.names[which], &self.hyper[which], (), True)
        if by_walk:
            self.walks[which] = new_walk(self.state, self.names[which])

    cdef double mean_log_variance(self) noexcept:
        cdef int j
        cdef double total = 0
        for j in range(self.block.count):
            total += self.block.log_variance[j]
        return total / self.block.count

    cdef void set_hyper(self, int which, double value) noexcept nogil:
        self.hyper[which] = value
        self.derive()

    cdef void derive(self) noexcept nogil:
        """Recompute constants after `hyper` has changed."""

    cdef double log_hyperprior(self) noexcept nogil:
        return 0

    cdef double draw_log_variance(self) noexcept nogil:
        return 0

    cdef double log_variance_density(self, double log_variance) noexcept nogil:
        return 0

    cdef Size draw_size(self) noexcept nogil:
        """From the prior."""
        cdef double log_variance = self.draw_log_variance()
        return Size(log_variance + 2 * log(fabs(normal(self.state.bits))), log_variance)

    cdef Size size_at(self, double log_square) noexcept nogil:
        """A given size, with its score (coefficient over prior deviation) drawn from the prior."""
        return Size(log_square, log_square - 2 * log(fabs(normal(self.state.bits))))

    cdef Size resize(self, Size size, double log_square) noexcept nogil:
        """Another size with the same score."""
        return Size(log_square, size.log_variance + (log_square - size.log_square))

    cdef double log_size_density(self, Size size) noexcept nogil:
        """Given the score. Unlike the marginal density, it needs no special function."""
        return self.log_variance_density(size.log_variance)

    cdef double spike_rate(self) noexcept nogil:
        """Roughly the slope of `log_size_density` for small sizes. It only shapes proposals."""
        return min(exp(self.hyper[SHAPE]), 0.5)

    cdef double draw_centred(self, int j, double log_squares, int count) noexcept nogil:
        """Draw log theta_j given the sum of squares of `count` N(0, theta_j) variates."""
        return log_gig_variate(
            self.state.bits, (1 - count) / 2.0, -self.block.log_variance[j], log_squares
        )

    cdef double log_joint(self) noexcept nogil:
        """The log density of the hyperparameters and the sizes."""
        cdef int j
        cdef double total = self.log_hyperprior()
        for j in range(self.block.count):
            total += self.log_size_density(size_of(self.block, j))
        return total

    cdef void walk(self, int which) noexcept nogil:
        """A random-walk step for a hyperparameter, given the variances."""
        cdef double before = self.log_joint(), kept = self.propose(which)
        self.settle(which, kept, self.log_joint() - before)

    cdef double propose(self, int which) noexcept nogil:
        """Take a random step, and return the value that `settle` may go back to."""
        cdef double kept = self.hyper[which]
        self.set_hyper(which, kept + stride(self.state, self.walks[which]))
        return kept

    cdef void settle(self, int which, double kept, double log_ratio) noexcept nogil:
        if not accept_stride(self.state, self.walks[which], log_ratio):
            self.set_hyper(which, kept)
