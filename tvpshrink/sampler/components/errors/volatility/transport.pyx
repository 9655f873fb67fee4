"""Moves of the volatility's persistence and variance that take the path of h along."""

from libc.math cimport atanh, exp, log, log1p, sqrt, tanh

from tvpshrink.sampler.components.errors.volatility.approximation cimport LikelihoodApproximation
from tvpshrink.sampler.components.errors.volatility.parameters cimport MU, PHI, SIGMA2
from tvpshrink.sampler.core.metropolis cimport choose_mirrored
from tvpshrink.sampler.core.student cimport (
    draw_student, student_cdf, student_density, student_quantile
)
from tvpshrink.sampler.core.variates cimport uniform

from tvpshrink.sampler.core.order import Quantity as Q


cdef extern from "transport.h" nogil:
    ctypedef struct transport_t:
        int periods, present
        double mu
        double phi[4]
        double sigma2[4]
        const double* h
        const double* square
        const double* weight
        const double* curvature
        const double* slope
        double* spread
        double* paths

    void transport_paths(const transport_t* m, double* out)

cdef double SCALE = 0.85  # of a proposal, in sd: a t2 law then has about the normal's quartiles
cdef double KEPT_GAP = 0.7  # the share of the sweeps; the others renew it


cdef class Transport(Step):
    """Overwrites phi, sigma2 and h, holding h's z values under an approximation of p(h | e).

    Those hardly depend on the parameters, so this comes close to integrating h out; transport.h
    has the map. The candidates come from Student t laws of w = log(sigma2) and of u = atanh(phi)
    given w, and sigma2 is mirrored among them.
    """

    needs = Q.ERROR_SCALE | Q.ERROR_VARIANCE | Q.SQUARES | Q.APPROXIMATION
    updates = Q.ERROR_SCALE | Q.ERROR_VARIANCE

    def __init__(self, Volatility volatility, LikelihoodApproximation approximation):
        super().__init__(volatility.state)
        cdef transport_t* k = <transport_t*>self.state.memory.allocate(sizeof(transport_t))
        self.volatility, self.kernel = volatility, k
        k.periods, k.weight = self.state.periods, self.state.errors.weights
        k.h, k.square = self.state.errors.h, self.state.errors.squares
        k.curvature, k.slope = approximation.curvature, approximation.slope
        k.spread = self.state.memory.scratch(4 * k.periods)
        k.paths = self.state.memory.scratch(4 * k.periods)
        self.moments = <Moments*>self.state.memory.parameter("tuning.transport.moments", 6)
        self.tally = self.state.memory.tally("sv_transport")

    cdef void run(self) noexcept nogil:
        cdef int t, lane
        cdef transport_t* k = <transport_t*>self.kernel
        cdef double* values = self.volatility.values
        cdef double* h = self.state.errors.h
        cdef double weights[4]
        k.mu, k.present = values[MU], self.propose(values[PHI], values[SIGMA2])
        transport_paths(k, weights)
        for lane in range(4):
            weights[lane] += self.log_prior_over_proposal(k.phi[lane], k.sigma2[lane])

        lane = choose_mirrored(self.state, self.tally, 4, weights, k.present)
        if lane != k.present:
            values[PHI], values[SIGMA2] = k.phi[lane], k.sigma2[lane]
            for t in range(k.periods):
                h[t] = k.mu + k.paths[4 * t + lane]
            self.state.errors.update()

    cdef int propose(self, double phi, double sigma2) noexcept nogil:
        """Put a candidate in each quarter of the law of w but the present one, which it returns.

        Mostly u keeps its distance from its conditional centre, on the other side in every second
        lane. The weights then vary less than with new draws, and the mirror reaches further.
        """
        cdef transport_t* k = <transport_t*>self.kernel
        cdef Student given = self.conditional(log(sigma2)), marginal = self.marginal()
        cdef int lane, present = min(<int>(4 * student_cdf(&marginal, log(sigma2))), 3)
        cdef double w, u, gap = atanh(phi) - given.centre
        cdef bint keeps_gap = uniform(self.state.bits) < KEPT_GAP
        for lane in range(4):
            k.phi[lane], k.sigma2[lane] = phi, sigma2
            if lane != present:
                w = student_quantile(&marginal, (lane + uniform(self.state.bits)) / 4)
                given = self.conditional(w)
                if keeps_gap:
                    u = given.centre + (-gap if (lane - present) % 2 else gap)
                else:
                    u = draw_student(self.state, &given)
                k.phi[lane], k.sigma2[lane] = tanh(u), exp(w)
        return present

    cdef Student marginal(self) noexcept nogil:
        """The proposal for w."""
        return Student(self.moments.w, SCALE * sqrt(self.moments.ww), 0)

    cdef Student conditional(self, double w) noexcept nogil:
        """The proposal for u."""
        cdef const Moments* m = self.moments
        return Student(m.u + (w - m.w) * m.uw / m.ww, SCALE * sqrt(m.uu - m.uw * m.uw / m.ww), 0)

    cdef double log_prior_over_proposal(self, double phi, double sigma2) noexcept nogil:
        """Both as densities of (u, w)."""
        cdef Student marginal = self.marginal(), given = self.conditional(log(sigma2))
        return (
            self.volatility.log_phi_density(phi) + log1p(-phi * phi)
            + (log(sigma2) - sigma2 / self.volatility.B_sigma) / 2
            - log(student_density(&marginal, log(sigma2)) * student_density(&given, atanh(phi)))
        )
