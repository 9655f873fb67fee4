from tvpshrink.sampler.core.moves cimport Walk
from tvpshrink.sampler.core.state cimport Block, Step

cdef enum:  # positions in `hyper`
    SHAPE = 0  # a
    RATE = 1  # kappa2 or lambda2
    TAIL = 2  # c

# How large a coefficient is, with the prior variance that goes with it.
ctypedef struct Size:
    double log_square
    double log_variance


cdef class Shrinkage(Step):
    cdef Block* block
    cdef readonly tuple names  # of the hyperparameters
    cdef readonly bint is_gaussian  # given its variances
    cdef readonly bint has_local_variances
    cdef double* hyper  # as logs
    cdef bint is_learned[3]
    cdef Walk walks[3]

    cdef learn(self, int which, bint by_walk=*)
    cdef double mean_log_variance(self) noexcept

    cdef void set_hyper(self, int which, double value) noexcept nogil
    cdef void derive(self) noexcept nogil
    cdef double log_hyperprior(self) noexcept nogil
    cdef double draw_log_variance(self) noexcept nogil
    cdef double log_variance_density(self, double log_variance) noexcept nogil

    cdef Size draw_size(self) noexcept nogil
    cdef Size size_at(self, double log_square) noexcept nogil
    cdef Size resize(self, Size size, double log_square) noexcept nogil
    cdef double log_size_density(self, Size size) noexcept nogil
    cdef double spike_rate(self) noexcept nogil
    cdef double draw_centred(self, int j, double log_squares, int count) noexcept nogil

    cdef double log_joint(self) noexcept nogil
    cdef void walk(self, int which) noexcept nogil
    cdef double propose(self, int which) noexcept nogil
    cdef void settle(self, int which, double kept, double log_ratio) noexcept nogil


cdef inline Size size_of(Block* block, int j) noexcept nogil:
    return Size(block.log_square[j], block.log_variance[j])
