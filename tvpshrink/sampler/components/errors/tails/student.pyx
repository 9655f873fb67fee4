"""Student t errors with unit variance: w_t ~ InverseGamma(nu / 2, (nu - 2) / 2).

Let k be half the power of the likelihood, and s_t = w_t squares_t exp(-h_t), which is the squared
residual over its variance at w_t = 1. Given the residuals,

    w_t ~ InverseGamma(nu / 2 + k, (nu - 2 + s_t) / 2).
"""

from libc.math cimport exp, lgamma, log, log1p

from tvpshrink.sampler.adaptation.random_walk cimport RandomWalk, accept_step, draw_step, new_walk
from tvpshrink.sampler.components.errors.scale cimport ErrorScale
from tvpshrink.sampler.components.errors.tails.base cimport MultiplierUpdate
from tvpshrink.sampler.core.metropolis cimport accept
from tvpshrink.sampler.core.state cimport State
from tvpshrink.sampler.core.step cimport Step
from tvpshrink.sampler.core.variates cimport log_add, log_gamma_variate, uniform
from tvpshrink.sampler.statespace.leave_one_out cimport LeaveOneOut, Prediction

from tvpshrink.sampler import spec
from tvpshrink.sampler.core.order import Quantity as Q

cdef int TRIES = 3  # of nu in a sweep: together they cost about as much as drawing the w_t
cdef double SURPRISE = 4  # a squared error, over its variance, from which a path may bend to it


cdef class StudentTails(Step):
    """Overwrites nu with all w_t integrated out, and then every w_t, given the residuals.

    The data fix the scale of the t law, exp(h_t) (nu - 2) / nu, far better than its variance. So a
    move of nu shifts h to hold that scale, unless the mean of h is fixed.
    """

    needs = Q.FIT | Q.ERROR_SCALE | Q.TAILS
    updates = Q.TAILS | Q.ERROR_SCALE | Q.ERROR_VARIANCE

    cdef ErrorScale scale  # None if h cannot shift
    cdef double* nu  # (1) above 2
    cdef double shape, rate  # of the gamma prior of nu - 2; 0 if nu is fixed
    cdef double* squares  # (periods) s_t
    cdef RandomWalk walk  # of log(nu - 2)

    def __init__(self, State state, prior, ErrorScale scale):
        super().__init__(state)
        self.scale = scale if scale is not None and scale.can_shift else None
        self.nu = state.memory.parameter("nu", 1)
        state.memory.trace("nu", self.nu, ())
        self.squares = state.memory.scratch(state.periods)
        self.walk = new_walk(state, "nu")
        if isinstance(prior.nu, spec.Gamma):
            self.shape, self.rate = prior.nu.shape, prior.nu.rate
        else:
            self.nu[0] = prior.nu

    def start(self):
        if self.shape:
            self.nu[0] = 2 + self.shape / self.rate * exp(1 - 2 * uniform(self.state.bits))

    cdef void run(self) noexcept nogil:
        cdef int t
        cdef double* log_w = self.state.errors.log_multiplier
        self.state.square_residuals()
        for t in range(self.state.periods):
            self.squares[t] = self.state.errors.squares[t] * exp(log_w[t] - self.state.errors.h[t])
        cdef double factor = exp(-self.move_nu()) if self.shape else 1
        for t in range(self.state.periods):
            if self.state.observed[t]:
                log_w[t] = self.draw_log_w(factor * self.squares[t])
        self.state.errors.update()

    cdef double draw_log_w(self, double square) noexcept nogil:
        cdef double shape = (self.nu[0] + self.state.errors.power) / 2
        return log((self.nu[0] - 2 + square) / 2) - log_gamma_variate(self.state.bits, shape)

    cdef double move_nu(self) noexcept nogil:
        """Returns the shift of h."""
        cdef double shift = 0, density = self.log_density(self.nu[0], 0), nu, moved, there
        for _ in range(TRIES):
            nu, moved = 2 + (self.nu[0] - 2) * exp(draw_step(self.state, self.walk)), 0
            if self.scale is not None:
                moved = shift + log1p(-2 / self.nu[0]) - log1p(-2 / nu)
            there = self.log_density(nu, moved)
            if accept_step(self.state, self.walk, there - density):
                self.nu[0], shift, density = nu, moved, there
        if shift:
            self.scale.shift(shift)
        return shift

    cdef double log_density(self, double nu, double shift) noexcept nogil:
        """The posterior of log(nu - 2) and of a shift of h, but for a constant."""
        cdef int t
        cdef double k = self.state.errors.power / 2, factor = exp(-shift) / (nu - 2), total = 0
        for t in range(self.state.periods):
            total += log1p(factor * self.squares[t])  # 0 if unobserved
        total *= -(nu / 2 + k)
        total += self.state.observations * (lgamma(nu / 2 + k) - lgamma(nu / 2) + k * log(factor))
        if self.scale is not None:
            total += self.scale.log_shift_density(shift)
        return total + self.shape * log(nu - 2) - self.rate * (nu - 2)


cdef class StudentOutliers(MultiplierUpdate):
    """Moves the w_t of the periods that a path could bend to: surprising or poorly predicted ones.

    Which those are does not depend on w_t. The proposal is the law of w_t for a residual that is
    the leave-one-out error half of the time, and zero otherwise, as if the paths took all of it.
    """

    cdef StudentTails tails
    cdef double* tally

    def __init__(self, LeaveOneOut leave_one_out, StudentTails tails):
        super().__init__(leave_one_out)
        self.tails = tails
        self.tally = self.state.memory.tally("student_outlier")

    cdef double draw_log_multiplier(self, int t, Prediction prediction) noexcept nogil:
        cdef double present = self.state.errors.log_multiplier[t], usual = self.usual[t]
        cdef double square = (prediction.error ** 2 + self.state.errors.rounding_variance) / usual
        if square < SURPRISE and prediction.signal_variance < usual:
            return present
        cdef double proposed = self.tails.draw_log_w(square * (uniform(self.state.bits) < 0.5))
        cdef double log_ratio = self.log_weight(t, prediction, square, proposed)
        log_ratio -= self.log_weight(t, prediction, square, present)
        return proposed if accept(self.state, self.tally, log_ratio) else present

    cdef double log_weight(
        self, int t, Prediction prediction, double square, double log_w
    ) noexcept nogil:
        """The log of target over proposal. The prior of w_t is a factor of both, and cancels."""
        cdef double nu = self.tails.nu[0], k = self.state.errors.power / 2
        cdef double log_odds = (nu / 2 + k) * log1p(square / (nu - 2)) - square * exp(-log_w) / 2
        return self.log_likelihood(t, prediction, log_w) + k * log_w - log_add(0, log_odds)
