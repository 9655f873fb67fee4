from tvpshrink.sampler.adaptation.random_walk cimport RandomWalk
from tvpshrink.sampler.collapsed.noise.coordinates cimport Coordinates
from tvpshrink.sampler.collapsed.noise.likelihood cimport NoiseLikelihood
from tvpshrink.sampler.collapsed.proposal cimport SpikeSlabProposal
from tvpshrink.sampler.components.errors.volatility.parameters cimport Volatility
from tvpshrink.sampler.core.step cimport Step

# Running moments of a root's absolute value s, and of the mean of h.
ctypedef struct Moments:
    double s, h
    double ss, sh  # about the means


cdef class NoiseUpdate(Step):
    cdef NoiseLikelihood likelihood
    cdef Coordinates coordinates
    cdef Volatility volatility
    cdef SpikeSlabProposal roots
    cdef bint moves_roots  # false if theta is fixed
    cdef double* chance  # (1) tuned: that the step does anything in a sweep
    cdef Moments* moments  # (roots) tuned: how far h falls as each root grows
    cdef double* z  # (periods) the coordinates of h
    cdef double* velocity  # (periods)
    cdef double* saved  # (periods) h before a proposal
    cdef double log_density  # of the target, at the present state
    cdef RandomWalk walks[2]  # of atanh(phi) and log(sigma2)
    cdef double* path_tally
    cdef double* crossing_tally
    cdef double* root_tally

    cdef void open(self, int visited) noexcept nogil
    cdef double evaluate(self) noexcept nogil
    cdef void move_path(self) noexcept nogil
    cdef void move_parameter(self, int which) noexcept nogil
    cdef void move_root(self) noexcept nogil
    cdef void cross(self) noexcept nogil
    cdef int choose_root(self) noexcept nogil
    cdef double flow(self, double angle, int leaps, int j, double end) noexcept nogil
    cdef void save(self) noexcept nogil
    cdef void restore(self) noexcept nogil
