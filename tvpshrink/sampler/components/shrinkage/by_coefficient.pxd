# The prior of coefficient j of a block, as the moves see it. Each function finds the `Shrinkage`
# of j's group, calls the method of the same name, and accounts for j's known factor. A factor only
# shifts the logs, so their densities need no Jacobian.

from tvpshrink.sampler.components.shrinkage.base cimport Shrinkage, Size, size_of, without_factor
from tvpshrink.sampler.core.state cimport Block


cdef inline bint is_gaussian(const Block* block, int j) noexcept nogil:
    """False too for a root that is fixed."""
    return block.prior[j] != NULL and (<Shrinkage>block.prior[j]).is_gaussian


cdef inline bint has_local_variance(const Block* block, int j) noexcept nogil:
    return (<Shrinkage>block.prior[j]).has_local_variances


cdef inline double spike_rate(const Block* block, int j) noexcept nogil:
    return (<Shrinkage>block.prior[j]).spike_rate()


cdef inline double log_variance_density(const Block* block, int j, double value) noexcept nogil:
    return (<Shrinkage>block.prior[j]).log_variance_density(value - block.log_factor[j])


cdef inline double log_size_density(const Block* block, int j, Size size) noexcept nogil:
    return (<Shrinkage>block.prior[j]).log_size_density(without_factor(block, j, size))


cdef inline Size draw_size(const Block* block, int j) noexcept nogil:
    cdef Size size = (<Shrinkage>block.prior[j]).draw_size()
    cdef double log_factor = block.log_factor[j]
    return Size(size.log_square + log_factor, size.log_prior_variance + log_factor)


cdef inline double likely_variance(const Block* block, int j, double log_square) noexcept nogil:
    cdef double log_factor = block.log_factor[j]
    return log_factor + (<Shrinkage>block.prior[j]).likely_variance(log_square - log_factor)


cdef inline Size resize(const Block* block, int j, Size size, double log_square) noexcept nogil:
    size = (<Shrinkage>block.prior[j]).resize(
        without_factor(block, j, size), log_square - block.log_factor[j]
    )
    return Size(log_square, size.log_prior_variance + block.log_factor[j])


cdef inline double draw_centred(
    const Block* block, int j, double log_squares, int count
) noexcept nogil:
    return block.log_factor[j] + (<Shrinkage>block.prior[j]).draw_centred(
        without_factor(block, j, size_of(block, j)), log_squares - block.log_factor[j], count
    )
