"""The path of h by Hamiltonian Monte Carlo."""

from libc.math cimport exp
from libc.string cimport memset

from tvpshrink.sampler.components.errors.volatility.approximation cimport LikelihoodApproximation
from tvpshrink.sampler.components.errors.volatility.parameters cimport MU, PHI, SIGMA2
from tvpshrink.sampler.core.memory cimport Memory
from tvpshrink.sampler.core.metropolis cimport accept
from tvpshrink.sampler.core.variates cimport fill_normal, uniform

from tvpshrink.sampler.core.order import Quantity as Q


cdef extern from "hamiltonian.h" nogil:
    ctypedef struct hamiltonian_t:
        int periods
        double mu, phi, sigma2
        const double* square
        const double* weight
        const double* curvature
        const double* slope
        double* pivot
        double* link
        double* centre
        double* position
        double* velocity
        double* force

    double hamiltonian_flow(const hamiltonian_t* m, const double* h, double angle, int leaps)

cdef double ANGLE = 2.2  # past a right angle, so that h lands on the far side of its mean
cdef double FIRST_SWEEPS = 100  # until then the approximation may be too poor to accept anything
cdef double MIXTURE_SHARE = 0.05  # of later sweeps: costs little, and frees an h that is stuck


cdef class Hamiltonian(Step):
    """Overwrites h by a draw given the residuals, mu, phi and sigma2. hamiltonian.h has the flow.

    It leaves the error variance to the step that follows, which moves h again. The mixture sampler
    moves h less but needs no tuning, so it runs too: in the first sweeps, and in a random share of
    the later ones.
    """

    needs = Q.FIT | Q.ERROR_SCALE | Q.SQUARES | Q.APPROXIMATION
    updates = Q.ERROR_SCALE

    def __init__(self, Volatility volatility, LikelihoodApproximation approximation, Step mixture):
        super().__init__(volatility.state)
        cdef Memory memory = self.state.memory
        cdef int size = self.state.stride + 4
        self.volatility, self.mixture = volatility, mixture
        self.kernel = memory.allocate(sizeof(hamiltonian_t))
        (<hamiltonian_t*>self.kernel)[0] = hamiltonian_t(
            periods=self.state.periods, mu=0, phi=0, sigma2=0,
            square=self.state.errors.squares, weight=self.state.errors.weights,
            curvature=approximation.curvature, slope=approximation.slope,
            pivot=memory.scratch(size), link=memory.scratch(size), centre=memory.scratch(size),
            position=memory.scratch(size), velocity=memory.scratch(size),
            force=memory.scratch(size),
        )
        self.leaps = <Leaps*>memory.parameter("tuning.hamiltonian.leaps", 2)
        self.tally = memory.tally("log_variance_hamiltonian")

    cdef void run(self) noexcept nogil:
        cdef int t
        cdef hamiltonian_t* k = <hamiltonian_t*>self.kernel
        cdef double* h = self.state.errors.h
        cdef const double* values = self.volatility.values
        cdef bint is_early = min(self.state.sweeps[0], self.leaps.tunings) < FIRST_SWEEPS
        if is_early or uniform(self.state.bits) < MIXTURE_SHARE:
            self.mixture.run()
        k.mu, k.phi, k.sigma2 = values[MU], values[PHI], values[SIGMA2]
        self.clear_padding()
        fill_normal(self.state.bits, k.periods, k.velocity)
        # Within 15% of ANGLE, at random, so that no direction keeps returning to where it was.
        cdef double angle = ANGLE * (0.85 + 0.3 * uniform(self.state.bits))
        cdef int leaps = <int>(exp(self.leaps.log_count) + 0.5)
        self.was_accepted = accept(self.state, self.tally, hamiltonian_flow(k, h, angle, leaps))
        if self.was_accepted:
            for t in range(k.periods):
                h[t] = k.centre[t] + k.position[t]

    cdef void clear_padding(self) noexcept nogil:
        """A trajectory that overflowed may have left NaN there."""
        cdef hamiltonian_t* k = <hamiltonian_t*>self.kernel
        cdef size_t size = (self.state.stride + 4 - k.periods) * sizeof(double)
        memset(k.centre + k.periods, 0, size)
        memset(k.position + k.periods, 0, size)
        memset(k.velocity + k.periods, 0, size)
