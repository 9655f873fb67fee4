from libc.math cimport log

from tvpshrink.sampler.core.state cimport Block, State
from tvpshrink.sampler.statespace.kalman cimport Filter

# One coefficient of the regression: a level or a root.
ctypedef struct Term:
    Block* block
    int j
    double subtracted  # the multiple of its series that the response has lost already


cdef class Regression:
    cdef State state
    cdef int count  # of the terms: all levels, and then the roots as they were added
    cdef Term* terms  # at positions 1 to `count`, so level j is at j + 1
    cdef double* series  # (count + 1, stride) and three spare: the response, then each term's
    cdef double* gram  # their inner products: a lower triangle, in rows `pitch` apart
    cdef int pitch  # a multiple of four

    cdef void begin(self, bint is_weighted) noexcept nogil
    cdef void subtract_levels(self) noexcept nogil
    cdef void add_root(self, int j) noexcept nogil
    cdef void subtract_root(self, int j) noexcept nogil
    cdef void whiten(self, Filter integrated) noexcept nogil
    cdef void form_gram(self, int count) noexcept nogil
    cdef void draw(self, int count) noexcept nogil


cdef inline double* column(Regression regression, int position) noexcept nogil:
    return regression.series + <size_t>position * regression.state.stride


cdef inline double log_evidence(
    double variance, double subtracted, double information, double score
) noexcept nogil:
    """The log Bayes factor of a N(0, variance) coefficient against one fixed at `subtracted`.

    For a whitened regressor x and residuals r at that value, `information` is x'x and `score` x'r.
    """
    cdef double precision = 1 + variance * max(information, 0)
    cdef double loss = subtracted * (2 * score + information * subtracted) / precision
    return (variance / precision * score * score - loss - log(precision)) / 2
