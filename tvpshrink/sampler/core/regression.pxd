from libc.math cimport log

from tvpshrink.sampler.core.kalman cimport Filter
from tvpshrink.sampler.core.state cimport Block, State

ctypedef struct Term:
    Block* block
    int j
    double taken  # the multiple of its series that has been subtracted from the response


cdef class Regression:
    cdef State state
    cdef int count, pitch
    cdef Term* terms  # from 1; position 0 is the response
    cdef double* series
    cdef double* gram

    cdef void begin(self, bint weighs) noexcept nogil
    cdef void subtract_levels(self) noexcept nogil
    cdef void add_root(self, int j) noexcept nogil
    cdef void subtract_root(self, int j) noexcept nogil
    cdef void whiten(self, Filter integrated) noexcept nogil
    cdef void multiply_out(self, int count) noexcept nogil
    cdef void draw(self, int count) noexcept nogil


cdef inline double* column(Regression regression, int position) noexcept nogil:
    return regression.series + <size_t>position * regression.state.stride


cdef inline double log_evidence(
    double variance, double taken, double information, double score
) noexcept nogil:
    """The log Bayes factor of a N(0, variance) coefficient against one fixed at `taken`."""
    cdef double precision = 1 + variance * max(information, 0)
    cdef double loss = taken * (2 * score + information * taken) / precision
    return (variance / precision * score * score - loss - log(precision)) / 2
