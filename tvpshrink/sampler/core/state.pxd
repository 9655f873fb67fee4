from libc.math cimport copysign, exp, fabs, log

from tvpshrink.sampler.core.error_variance cimport ErrorVariance
from tvpshrink.sampler.core.memory cimport Memory
from tvpshrink.sampler.core.variates cimport bitgen_t

# The levels beta_j, or the roots sqrt(theta_j). Every array has `count` elements.
ctypedef struct Block:
    int count
    double* log_square  # with `sign`, the coefficient itself. Write the three through `assign`
    double* sign  # 1 or -1
    double* value  # sign exp(log_square / 2), which may underflow to zero
    double* log_prior_variance  # log tau2_j or log xi2_j, with the known factor in it
    double* log_factor  # of that known factor; fixed
    void** prior  # the `Shrinkage` of each coefficient's group, borrowed; NULL if theta is fixed


cdef class State:
    cdef readonly Memory memory
    cdef readonly object bit_generator  # NumPy's, which owns `bits`
    cdef bitgen_t* bits  # the chain's only source of randomness

    # The data. A series is `stride` long: `periods` rounded up to a multiple of four.
    cdef readonly int periods
    cdef int stride
    cdef int observations  # the periods with a response
    cdef double* observed  # 1 or 0; fixed. Where it is 0, and in the padding, y and x are 0
    cdef double* y
    cdef double* x  # (level.count, stride); the regressors that have a root come first
    cdef double* x_squares  # (level.count) the sum of squares of each regressor
    cdef double* given_y  # y and x before any quasi-differencing; without that, the same buffers
    cdef double* given_x
    cdef long x_version  # how often x was written, by which a copy of it knows that it is stale

    # The unknowns. Root j belongs to level j.
    cdef Block level, root
    cdef double* paths  # (root.count, stride) random walks b_jt, from time 1
    cdef double* psi  # the variances of their increments, read through `psi_of`; NULL if all are 1
    cdef double* origins  # (root.count) b_j0
    cdef double* p0  # (root.count) the prior variances of the origins
    cdef ErrorVariance errors

    cdef double* sweeps  # (1) the sweeps completed
    cdef bint in_burn_in  # set by the sweep, and read in adaptation/ alone
    cdef bint has_failed  # set by a step that cannot go on, which ends the chain
    cdef object failure  # the exception that is to be raised then, or None for a numerical failure

    cdef keep_given_data(self)
    cdef add_psi(self)
    cdef void x_changed(self) noexcept nogil
    cdef void subtract_term(self, int j, double level, double root, double* out) noexcept nogil
    cdef void subtract_coefficient(self, int j, double* out) noexcept nogil
    cdef void write_residuals(self, double* out) noexcept nogil
    cdef void square_residuals(self) noexcept nogil
    cdef bint is_sound(self) noexcept nogil


cdef inline double* regressor(State state, int j) noexcept nogil:
    return state.x + <size_t>j * state.stride


cdef inline double* path(State state, int j) noexcept nogil:
    return state.paths + <size_t>j * state.stride


cdef inline double* psi_of(State state, int j) noexcept nogil:
    """That of the increment which leads to each period. Past the last it is 1, for one or more."""
    return state.psi + <size_t>j * (state.stride + 4)


cdef inline void assign(Block* block, int j, double log_square, double sign) noexcept nogil:
    block.log_square[j] = log_square
    block.sign[j] = sign
    block.value[j] = sign * exp(log_square / 2)


cdef inline void assign_z(Block* block, int j, double z) noexcept nogil:
    """Set a coefficient to z prior standard deviations."""
    assign(block, j, block.log_prior_variance[j] + 2 * log(fabs(z)), copysign(1, z))
