"""Moves of the volatility's persistence and variance that take the path of h along."""

from libc.math cimport atanh, exp, log, log1p, sqrt, tanh

from tvpshrink.sampler.collapsed.expansion cimport Expansion
from tvpshrink.sampler.core.moves cimport choose, learning_rate
from tvpshrink.sampler.core.state cimport Step
from tvpshrink.sampler.core.variates cimport normal, uniform
from tvpshrink.sampler.kernels.series cimport series_exp
from tvpshrink.sampler.noise.volatility cimport MU, PHI, SIGMA2, Volatility


cdef extern from "transport.h" nogil:
    ctypedef struct transport_t:
        int periods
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

# Running moments of u = atanh(phi) and w = log(sigma2).
ctypedef struct Moments:
    double u, w, uu, uw, ww, count


cdef class Transport(Step):
    """Draws (phi, sigma2) given the normal scores of h under a Gaussian approximation of p(h | e).

    The scores hardly depend on the parameters, so this comes close to integrating h out. The
    candidates come from a Student t law with four degrees of freedom, fitted in the burn-in.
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
        k.mu, k.phi[0], k.sigma2[0] = values[MU], values[PHI], values[SIGMA2]
        for lane in range(1, 4):
            self.propose(lane)
        transport_paths(k, weights)
        for lane in range(4):
            weights[lane] += self.log_prior_over_proposal(k.phi[lane], k.sigma2[lane])

        lane = choose(self.state, self.tally, weights)
        if lane:
            values[PHI], values[SIGMA2] = k.phi[lane], k.sigma2[lane]
            for t in range(k.periods):
                self.state.log_variance[t] = k.mu + k.paths[4 * t + lane]
            series_exp(self.state.stride, 1, k.h, self.state.variance)

    cdef void propose(self, int lane) noexcept nogil:
        cdef const Moments* m = self.moments
        cdef double scale = uniform(self.state.bits)
        scale = sqrt(-2 / log(scale * uniform(self.state.bits)))
        cdef double u = scale * sqrt(m.uu) * normal(self.state.bits)
        cdef double w = scale * sqrt(m.ww - m.uw * m.uw / m.uu) * normal(self.state.bits)
        self.kernel.phi[lane] = tanh(m.u + u)
        self.kernel.sigma2[lane] = exp(m.w + w + u * m.uw / m.uu)

    cdef double log_prior_over_proposal(self, double phi, double sigma2) noexcept nogil:
        """Both as densities of (u, w)."""
        cdef const Moments* m = self.moments
        cdef double u = atanh(phi) - m.u, w = log(sigma2) - m.w - u * m.uw / m.uu
        cdef double distance = u * u / m.uu + w * w / (m.ww - m.uw * m.uw / m.uu)
        return (
            self.volatility.log_phi_density(phi) + log1p(-phi * phi)
            + (log(sigma2) - sigma2 / self.volatility.B_sigma) / 2 + 3 * log1p(distance / 4)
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
