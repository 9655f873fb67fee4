"""The path of the log variance by Hamiltonian Monte Carlo."""

from libc.math cimport exp, log, sqrt
from libc.string cimport memset

from tvpshrink.sampler.collapsed.expansion cimport Expansion
from tvpshrink.sampler.core.moves cimport accept, learning_rate
from tvpshrink.sampler.core.state cimport Step
from tvpshrink.sampler.core.variates cimport fill_normal, uniform
from tvpshrink.sampler.noise.volatility cimport MU, PHI, SIGMA2, Volatility


cdef extern from "hamiltonian.h" nogil:
    ctypedef struct hamiltonian_t:
        int periods
        double mu, phi, sigma2
        const double* square
        const double* observed
        const double* curvature
        const double* slope
        double* pivot
        double* link
        double* centre
        double* position
        double* velocity
        double* force

    double hamiltonian_flow(const hamiltonian_t* m, const double* h, double angle, int kicks)

cdef double ANGLE = 2.2  # past a quarter turn, so that h lands on the far side of its mean
cdef double ACCEPTANCE = 0.9
cdef double MOST_KICKS = 24
cdef double MIXTURE_SHARE = 0.05
cdef double FIRST_SWEEPS = 100


cdef class Hamiltonian(Step):
    """Draws h given the residuals. `Volatility` must follow, to update `state.variance`.

    The mixture sampler moves h less but needs no tuning, so it runs too: in the first sweeps,
    and in a random share of the later ones.
    """

    cdef Volatility volatility
    cdef Step mixture
    cdef hamiltonian_t kernel
    cdef double* tuning  # the log of the number of kicks, and how often it has been tuned
    cdef double* tally

    def __init__(self, Volatility volatility, Expansion expansion, Step mixture):
        super().__init__(volatility.state)
        cdef int size = self.state.stride + 4
        self.volatility, self.mixture = volatility, mixture
        self.kernel = hamiltonian_t(
            periods=self.state.periods, mu=0, phi=0, sigma2=0,
            square=self.state.square, observed=self.state.observed,
            curvature=expansion.curvature, slope=expansion.slope,
            pivot=self.state.memory.scratch(size), link=self.state.memory.scratch(size),
            centre=self.state.memory.scratch(size), position=self.state.memory.scratch(size),
            velocity=self.state.memory.scratch(size), force=self.state.memory.scratch(size),
        )
        self.tuning = self.state.memory.parameter("hamiltonian.kicks", 2)
        self.tally = self.state.memory.tally("log_variance_hamiltonian")

    def start(self):
        self.tuning[0] = log(6)

    cdef void run(self) noexcept nogil:
        cdef int t
        cdef hamiltonian_t* k = &self.kernel
        cdef const double* values = self.volatility.values
        cdef bint is_early = self.state.sweeps[0] < FIRST_SWEEPS or self.tuning[1] < FIRST_SWEEPS
        if is_early or uniform(self.state.bits) < MIXTURE_SHARE:
            self.mixture.run()
        k.mu, k.phi, k.sigma2 = values[MU], values[PHI], values[SIGMA2]
        self.clear_padding()
        fill_normal(self.state.bits, k.periods, k.velocity)
        cdef double angle = ANGLE * (0.85 + 0.3 * uniform(self.state.bits))
        cdef bint is_taken = accept(self.state, self.tally, hamiltonian_flow(
            k, self.state.log_variance, angle, <int>(exp(self.tuning[0]) + 0.5)
        ))
        for t in range(k.periods if is_taken else 0):
            self.state.log_variance[t] = k.centre[t] + k.position[t]
        if self.state.is_tuning:
            self.tuning[0] += sqrt(learning_rate(&self.tuning[1])) * (ACCEPTANCE - is_taken) / 2
            self.tuning[0] = min(max(self.tuning[0], log(3)), log(MOST_KICKS))

    cdef void clear_padding(self) noexcept nogil:
        """A trajectory that overflowed may have left NaN there."""
        cdef hamiltonian_t* k = &self.kernel
        cdef size_t size = (self.state.stride + 4 - k.periods) * sizeof(double)
        memset(k.centre + k.periods, 0, size)
        memset(k.position + k.periods, 0, size)
        memset(k.velocity + k.periods, 0, size)
