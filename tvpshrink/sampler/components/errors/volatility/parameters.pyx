"""The parameters of stochastic volatility, interwoven (Kastner and Fruehwirth-Schnatter 2014)."""

from libc.math cimport exp, isfinite, log, log1p, sqrt

from tvpshrink.sampler.core.metropolis cimport accept
from tvpshrink.sampler.core.state cimport State
from tvpshrink.sampler.core.variates cimport log_gig_variate, normal, uniform
from tvpshrink.sampler.kernels.series cimport series_dot, series_exp, series_least, series_multiply

from tvpshrink.sampler.core.order import Quantity as Q

cdef double LEAST_H = -500  # only an improper posterior takes h this low


cdef class Volatility(ErrorScale):
    """h_t = mu + phi (h_t-1 - mu) + N(0, sigma2), and h_1 has the stationary law.

    It overwrites the three parameters, and h by an affine map. Other steps draw the shape of h.
    """

    needs = Q.ERROR_SCALE | Q.SQUARES
    updates = Q.ERROR_SCALE | Q.ERROR_VARIANCE

    def __init__(self, State state, prior):
        super().__init__(state)
        self.b_mu, self.B_mu, self.B_sigma = prior.b_mu, prior.B_mu, prior.B_sigma
        self.a0, self.b0 = prior.a0, prior.b0
        self.values = state.memory.parameter("sv", 3)
        for which, name in ((MU, "mu"), (PHI, "phi"), (SIGMA2, "sigma2")):
            self.is_learned[which] = getattr(prior, name) is None
            self.values[which] = getattr(prior, name) or 0
            state.memory.trace(f"sv_{name}", &self.values[which], ())
        self.can_shift = self.is_learned[MU]
        self.standardised = state.memory.scratch(state.stride)
        self.work = state.memory.scratch(state.stride)
        self.phi_tally = state.memory.tally("sv_phi")
        self.interweaving_tally = state.memory.tally("sv_interweaving")

    def start(self):
        """phi and sigma2 start in the range that is usual for economic series.

        h starts rough, for a flat one would put sigma2 at zero.
        """
        cdef int t
        cdef double* h = self.state.errors.h
        if self.is_learned[MU]:
            self.values[MU] = self.state.errors.h[0]
        if self.is_learned[PHI]:
            self.values[PHI] = 0.7 + 0.28 * uniform(self.state.bits)
        if self.is_learned[SIGMA2]:
            self.values[SIGMA2] = min(self.B_sigma, 1) * exp(-1 - 3 * uniform(self.state.bits))
        for t in range(self.state.periods):
            h[t] += sqrt(self.values[SIGMA2] / 2) * normal(self.state.bits)

    cdef double log_shift_density(self, double shift) noexcept nogil:
        return -(self.values[MU] + shift - self.b_mu) ** 2 / (2 * self.B_mu)

    cdef void shift(self, double shift) noexcept nogil:
        cdef int t
        cdef double* h = self.state.errors.h
        self.values[MU] += shift
        for t in range(self.state.periods):
            h[t] += shift
        self.state.errors.update()

    cdef double log_phi_density(self, double phi) noexcept nogil:
        return (self.a0 - 1) * log1p(phi) + (self.b0 - 1) * log1p(-phi)

    cdef void run(self) noexcept nogil:
        self.draw_centred()
        if self.is_learned[MU] or self.is_learned[SIGMA2]:
            self.draw_noncentred()
        self.state.has_failed = not (
            isfinite(self.values[MU] + self.values[SIGMA2])
            and series_least(self.state.stride, self.state.errors.h) > LEAST_H
        )
        self.state.errors.update()

    cdef void draw_centred(self) noexcept nogil:
        """sigma2, phi and mu one after another, given h.

        With S the sum of the squared shocks, sigma2 ~ GIG((1 - T) / 2, 1 / B_sigma, S). phi takes
        a Metropolis-Hastings step, and mu has a normal law.
        """
        cdef int t, periods = self.state.periods
        cdef const double* h = self.state.errors.h
        cdef double mu = self.values[MU], phi = self.values[PHI], sigma2 = self.values[SIGMA2]
        cdef double first = h[0] - mu, before, shock, precision, mean, proposed
        cdef double lagged = 0, lagged_squares = 0, shocks = 0, squares = 0, cross = 0
        for t in range(1, periods):
            before = h[t - 1] - mu
            shock = h[t] - mu - phi * before
            lagged += before
            lagged_squares += before * before
            shocks += shock
            squares += shock * shock
            cross += shock * before

        if self.is_learned[SIGMA2]:
            squares += (1 - phi * phi) * first * first
            sigma2 = exp(log_gig_variate(
                self.state.bits, (1 - periods) / 2.0, -log(self.B_sigma), log(squares)
            ))
        if self.is_learned[PHI]:
            # The regression of h on its lag under a N(0, 1) prior, which the ratio takes out again.
            precision = 1 + lagged_squares / sigma2
            mean = (cross + phi * lagged_squares) / sigma2 / precision
            proposed = mean + normal(self.state.bits) / sqrt(precision)
            if accept(
                self.state, self.phi_tally,
                self.log_phi_density(proposed) - self.log_phi_density(phi)
                + log((1 - proposed * proposed) / (1 - phi * phi)) / 2
                + (proposed * proposed - phi * phi) * (1 + first * first / sigma2) / 2
            ):
                shocks -= (proposed - phi) * lagged
                phi = proposed
        if self.is_learned[MU]:
            precision = 1 / self.B_mu + (1 - phi * phi + (periods - 1) * (1 - phi) ** 2) / sigma2
            mean = (self.b_mu - mu) / self.B_mu
            mean += ((1 - phi * phi) * first + (1 - phi) * shocks) / sigma2
            mu += mean / precision + normal(self.state.bits) / sqrt(precision)
        self.values[MU], self.values[PHI], self.values[SIGMA2] = mu, phi, sigma2

    cdef void draw_noncentred(self) noexcept nogil:
        """mu and a signed sigma given (h - mu) / sigma, under the exact likelihood.

        The proposal is a Fisher scoring step with its Gaussian error.
        """
        cdef int t, stride = self.state.stride
        cdef double* h = self.state.errors.h
        cdef double mu = self.values[MU], sigma = sqrt(self.values[SIGMA2])
        for t in range(self.state.periods):
            self.standardised[t] = (h[t] - mu) / sigma * self.state.observed[t]
        # The information is [[a, 0], [b, c]] times its transpose.
        cdef double a = sqrt(1 / self.B_mu + self.state.errors.total_weight / 2), b = 0
        if self.is_learned[MU] and self.is_learned[SIGMA2]:
            b = series_dot(stride, self.standardised, self.state.errors.weights) / (2 * a)
        cdef double squares = series_dot(stride, self.standardised, self.standardised)
        squares *= self.state.errors.power
        cdef double c = sqrt(1 / self.B_sigma + squares / 2 - b * b)

        cdef Point here = self.evaluate(mu, sigma)
        cdef double noise_0 = normal(self.state.bits) * self.is_learned[MU]
        cdef double noise_1 = normal(self.state.bits) * self.is_learned[SIGMA2]
        cdef double move_0 = noise_0 + here.gradient[0] / a
        cdef double move_1 = noise_1 + (here.gradient[1] - b * here.gradient[0] / a) / c
        cdef double new_sigma = sigma + move_1 / c, new_mu = mu + (move_0 - b * move_1 / c) / a
        cdef Point there = self.evaluate(new_mu, new_sigma)
        cdef double back_0 = move_0 + there.gradient[0] / a
        cdef double back_1 = move_1 + (there.gradient[1] - b * there.gradient[0] / a) / c
        if accept(
            self.state, self.interweaving_tally,
            there.log_density - here.log_density
            + (noise_0 ** 2 + noise_1 ** 2 - back_0 ** 2 - back_1 ** 2) / 2
        ):
            for t in range(self.state.periods):
                h[t] = new_mu + (h[t] - mu) * (new_sigma / sigma)
            self.values[MU] = new_mu
            if self.is_learned[SIGMA2]:
                self.values[SIGMA2] = new_sigma * new_sigma

    cdef Point evaluate(self, double mu, double sigma) noexcept nogil:
        """The log prior less sum_t (h_t + e_t^2 exp(-h_t)) / 2, at h = mu + sigma standardised."""
        cdef int stride = self.state.stride
        series_exp(stride, -sigma, self.standardised, self.work)
        series_multiply(stride, self.state.errors.squares, self.work, self.work)
        cdef double fit = exp(-mu) * series_dot(stride, self.work, self.state.observed)
        cdef double tilt = exp(-mu) * series_dot(stride, self.work, self.standardised)
        cdef double total = series_dot(stride, self.standardised, self.state.errors.weights)
        cdef double count = self.state.errors.total_weight, gap = mu - self.b_mu
        cdef Point point
        point.log_density = -(
            count * mu + sigma * total + fit + gap * gap / self.B_mu + sigma * sigma / self.B_sigma
        ) / 2
        point.gradient[0] = ((fit - count) / 2 - gap / self.B_mu) * self.is_learned[MU]
        point.gradient[1] = ((tilt - total) / 2 - sigma / self.B_sigma) * self.is_learned[SIGMA2]
        return point
