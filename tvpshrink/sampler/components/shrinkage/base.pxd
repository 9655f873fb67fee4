from tvpshrink.sampler.adaptation.random_walk cimport RandomWalk
from tvpshrink.sampler.core.state cimport Block
from tvpshrink.sampler.core.step cimport Step

# Positions in `hyper`. The collapsed sampler has further moves for the first two.
cdef enum:
    SHAPE = 0  # a: near zero, log v_j has a density like exp(a log v_j)
    RATE = 1  # kappa2 or lambda2: v_j is in proportion to its inverse
    TAIL = 2  # c
    OTHER = 3  # the first of a prior's own

# How large a coefficient is, with the prior variance that goes with it. Their difference is
# log z^2, where z is the coefficient in prior standard deviations.
ctypedef struct Size:
    double log_square
    double log_prior_variance


cdef class Shrinkage(Step):
    cdef Block* block  # the levels or the roots
    cdef readonly object group  # a `Placement`
    cdef int count  # of the group's coefficients; at least one
    cdef int* members  # (count) their positions in the block, ascending
    cdef readonly bint is_gaussian  # whether a coefficient is normal given its prior variance
    cdef readonly bint has_local_variances  # whether each has a random prior variance of its own

    cdef readonly tuple names  # of the hyperparameters, without the group's suffix
    cdef int hyper_count
    cdef double* hyper  # (hyper_count) their logs, 0 if unused. Call `derive` after writing to it
    cdef int* is_learned  # (hyper_count)
    cdef RandomWalk* walks  # (hyper_count) set for those that `learn` was told to walk

    # The law of one coefficient whose factor is 1. A new prior defines the first three.
    cdef double draw_log_variance(self) noexcept nogil
    cdef double log_variance_density(self, double log_variance) noexcept nogil
    cdef double log_hyperprior(self) noexcept nogil
    cdef void derive(self) noexcept nogil
    cdef Size draw_size(self) noexcept nogil
    cdef Size resize(self, Size size, double log_square) noexcept nogil
    cdef double likely_variance(self, double log_square) noexcept nogil
    cdef double log_size_density(self, Size size) noexcept nogil
    cdef double spike_rate(self) noexcept nogil
    cdef double draw_centred(self, Size size, double log_squares, int count) noexcept nogil

    # For subclasses and moves to call.
    cdef learn(self, int which, bint by_walk=*)
    cdef void start_rate(self) noexcept
    cdef void set_hyper(self, int which, double value) noexcept nogil
    cdef double log_joint(self) noexcept nogil
    cdef void walk_all(self) noexcept nogil
    cdef void walk(self, int which) noexcept nogil
    cdef double propose(self, int which) noexcept nogil
    cdef void settle(self, int which, double previous, double log_ratio) noexcept nogil


cdef inline Size size_of(const Block* block, int j) noexcept nogil:
    return Size(block.log_square[j], block.log_prior_variance[j])


cdef inline Size without_factor(const Block* block, int j, Size size) noexcept nogil:
    cdef double log_factor = block.log_factor[j]
    return Size(size.log_square - log_factor, size.log_prior_variance - log_factor)


# A prior reads and writes its i-th member through these two, and so never sees a factor.

cdef inline Size member_size(Shrinkage prior, int i) noexcept nogil:
    return without_factor(prior.block, prior.members[i], size_of(prior.block, prior.members[i]))


cdef inline void set_member_variance(Shrinkage prior, int i, double log_variance) noexcept nogil:
    cdef int j = prior.members[i]
    prior.block.log_prior_variance[j] = log_variance + prior.block.log_factor[j]
