"""Moves of the volatility's persistence and variance that take the path of h along."""

from libc.math cimport atanh, exp, log, log1p, sqrt, tanh

from tvpshrink.sampler.collapsed.expansion cimport Expansion
from tvpshrink.sampler.core.moves cimport (
    Slab, choose_opposite, draw_slab, learning_rate, slab_density, slab_mass, slab_quantile
)
from tvpshrink.sampler.core.state cimport Step
from tvpshrink.sampler.core.variates cimport uniform
from tvpshrink.sampler.kernels.series cimport series_exp
from tvpshrink.sampler.noise.volatility cimport MU, PHI, SIGMA2, Volatility


cdef extern from "transport.h" nogil:
    ctypedef struct transport_t:
        int periods, present
        double mu
        double phi[4]
        double sigma2[4]
        const double* h
        const double* square
        const double* observed
        const double* curvature
        const double* slope
        double* spread
        double* paths

    void transport_paths(const transport_t* m, double* out)

cdef double SPREAD = 0.85  # of a proposal, in standard deviations

# Running moments of u = atanh(phi) and w = log(sigma2).
ctypedef struct Moments:
    double u, w, uu, uw, ww, count


cdef class Transport(Step):
    """Draws (phi, sigma2) given the normal scores of h under a Gaussian approximation of p(h | e).

    The scores hardly depend on the parameters, so this comes close to integrating h out. The
    candidates come from Student t laws fitted in the burn-in, and sigma2 is mirrored among them.
    """

    cdef Volatility volatility
    cdef transport_t kernel
    cdef Moments* moments
    cdef double* tally

    def __init__(self, Volatility volatility, Expansion expansion):
        super().__init__(volatility.state)
        cdef int size = self.state.stride
        self.volatility = volatility
        self.kernel.periods = self.state.periods
        self.kernel.h = self.state.log_variance
        self.kernel.square = self.state.square
        self.kernel.observed = self.state.observed
        self.kernel.curvature = expansion.curvature
        self.kernel.slope = expansion.slope
        self.kernel.spread = self.state.memory.scratch(4 * size)
        self.kernel.paths = self.state.memory.scratch(4 * size)
        self.moments = <Moments*>self.state.memory.parameter("transport.moments", 6)
        self.tally = self.state.memory.tally("sv_transport")

    def start(self):
        self.moments[0] = Moments(u=1.5, w=-3, uu=0.5, uw=0, ww=1, count=10)

    cdef void run(self) noexcept nogil:
        cdef int t, lane
        cdef transport_t* k = &self.kernel
        cdef double* values = self.volatility.values
        cdef double weights[4]
        if self.state.is_tuning:
            self.learn()
        k.mu, k.present = values[MU], self.propose(values[PHI], values[SIGMA2])
        transport_paths(k, weights)
        for lane in range(4):
            weights[lane] += self.log_prior_over_proposal(k.phi[lane], k.sigma2[lane])

        lane = choose_opposite(self.state, self.tally, 4, weights, k.present)
        if lane != k.present:
            values[PHI], values[SIGMA2] = k.phi[lane], k.sigma2[lane]
            for t in range(k.periods):
                self.state.log_variance[t] = k.mu + k.paths[4 * t + lane]
            series_exp(self.state.stride, 1, k.h, self.state.variance)

    cdef int propose(self, double phi, double sigma2) noexcept nogil:
        """Put a candidate in each quarter of the law of w but the present one, which it returns."""
        cdef Slab given, marginal = self.marginal()
        cdef int lane, present = min(<int>(4 * slab_mass(&marginal, log(sigma2))), 3)
        cdef double w
        for lane in range(4):
            self.kernel.phi[lane], self.kernel.sigma2[lane] = phi, sigma2
            if lane != present:
                w = slab_quantile(&marginal, (lane + uniform(self.state.bits)) / 4)
                given = self.conditional(w)
                self.kernel.phi[lane] = tanh(draw_slab(self.state, &given))
                self.kernel.sigma2[lane] = exp(w)
        return present

    cdef Slab marginal(self) noexcept nogil:
        """The proposal for w."""
        return Slab(self.moments.w, SPREAD * sqrt(self.moments.ww), 0)

    cdef Slab conditional(self, double w) noexcept nogil:
        """The proposal for u."""
        cdef const Moments* m = self.moments
        return Slab(m.u + (w - m.w) * m.uw / m.ww, SPREAD * sqrt(m.uu - m.uw * m.uw / m.ww), 0)

    cdef double log_prior_over_proposal(self, double phi, double sigma2) noexcept nogil:
        """Both as densities of (u, w)."""
        cdef Slab marginal = self.marginal(), conditional = self.conditional(log(sigma2))
        return (
            self.volatility.log_phi_density(phi) + log1p(-phi * phi)
            + (log(sigma2) - sigma2 / self.volatility.B_sigma) / 2
            - log(slab_density(&marginal, log(sigma2)) * slab_density(&conditional, atanh(phi)))
        )

    cdef void learn(self) noexcept nogil:
        cdef Moments* m = self.moments
        cdef double u = atanh(self.volatility.values[PHI]) - m.u
        cdef double w = log(self.volatility.values[SIGMA2]) - m.w
        cdef double rate = learning_rate(&m.count)
        m.u += rate * u
        m.w += rate * w
        m.uu += rate * (u * u - m.uu)
        m.uw += rate * (u * w - m.uw)
        m.ww += rate * (w * w - m.ww)
