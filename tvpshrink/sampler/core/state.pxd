from libc.math cimport copysign, exp, fabs, log

from tvpshrink.sampler.core.memory cimport Memory
from tvpshrink.sampler.core.variates cimport bitgen_t

# Coefficients with N(0, variance) priors: the levels beta, or the roots sqrt(theta).
ctypedef struct Block:
    int count
    double* log_square  # with `sign`, the coefficient itself
    double* sign
    double* value  # the same as a double, which may underflow to zero
    double* log_variance  # log tau2 or log xi2


cdef class State:
    cdef readonly Memory memory
    cdef object bit_generator
    cdef bitgen_t* bits

    # A series is `stride` long: `periods` rounded up to a multiple of four.
    cdef int periods, stride, observations
    cdef double* observed  # 1 or 0. Where it is 0, so are y and x.
    cdef double* y
    cdef double* x  # a series for each level; those with a root come first
    cdef double* energy  # the sum of squares of each

    cdef Block level, root
    cdef double* paths  # a standard random walk for each root, from time 1
    cdef double* origins  # their values at time 0
    cdef double* p0  # and the variances of those
    cdef double* log_variance  # of the errors, by period
    cdef double* variance
    cdef double* square  # of the residuals, when `square_residuals` last ran

    cdef bint is_tuning, has_failed
    cdef double* sweeps

    cdef void subtract_term(self, int j, double level, double root, double* out) noexcept nogil
    cdef void subtract_coefficient(self, int j, double* out) noexcept nogil
    cdef void subtract_fit(self, double* out) noexcept nogil
    cdef void square_residuals(self) noexcept nogil
    cdef double mean_log_variance(self) noexcept nogil
    cdef bint is_sound(self) noexcept nogil


cdef class Step:
    cdef State state

    cdef void run(self) noexcept nogil


cdef inline double* regressor(State state, int j) noexcept nogil:
    return state.x + <size_t>j * state.stride


cdef inline double* path(State state, int j) noexcept nogil:
    return state.paths + <size_t>j * state.stride


cdef inline void assign(Block* block, int j, double log_square, double sign) noexcept nogil:
    block.log_square[j] = log_square
    block.sign[j] = sign
    block.value[j] = sign * exp(log_square / 2)


cdef inline void assign_score(Block* block, int j, double score) noexcept nogil:
    """Set a coefficient to `score` prior standard deviations."""
    assign(block, j, block.log_variance[j] + 2 * log(fabs(score)), copysign(1, score))
