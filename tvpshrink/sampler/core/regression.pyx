"""The model as a linear regression on the levels and on some of the roots."""

from libc.math cimport exp, sqrt
from libc.string cimport memcpy, memset

from tvpshrink.sampler.core.state cimport assign_score, path, regressor
from tvpshrink.sampler.core.variates cimport normal
from tvpshrink.sampler.kernels.gram cimport gram_eliminate, gram_fill
from tvpshrink.sampler.kernels.series cimport (
    series_add, series_add_term, series_exp, series_multiply
)


cdef class Regression:
    """Series at positions: the response at 0, level j at j + 1, and then the roots as added."""

    def __init__(self, State state):
        cdef Py_ssize_t most = state.level.count + state.root.count + 4
        self.state = state
        self.pitch = most // 4 * 4 + 4
        self.terms = <Term*>state.memory.scratch(most * sizeof(Term))
        self.series = state.memory.scratch((most + 1) * state.stride)
        self.gram = state.memory.scratch(most * self.pitch)

    cdef void begin(self, bint weighs) noexcept nogil:
        """Start with the response and all levels, divided by the errors' deviations if `weighs`."""
        cdef int j, stride = self.state.stride
        cdef double* response = column(self, 0)
        self.count = self.state.level.count
        if weighs:
            series_exp(stride, -0.5, self.state.log_variance, response)
            for j in range(self.count):
                series_multiply(stride, response, regressor(self.state, j), column(self, j + 1))
            series_multiply(stride, response, self.state.y, response)
        else:
            memcpy(response, self.state.y, stride * sizeof(double))
            memcpy(column(self, 1), self.state.x, self.count * sizeof(double) * stride)
        for j in range(self.count):
            self.terms[j + 1] = Term(&self.state.level, j, 0)

    cdef void subtract_levels(self) noexcept nogil:
        """Measure the levels from their present values, so that a huge one costs no digits."""
        cdef int j
        cdef Term* terms = self.terms
        for j in range(self.state.level.count):
            terms[j + 1].taken = self.state.level.value[j]
            series_add(self.state.stride, -terms[j + 1].taken, column(self, j + 1), column(self, 0))

    cdef void add_root(self, int j) noexcept nogil:
        """Given its path, a root is the coefficient of regressor times path."""
        self.count += 1
        self.terms[self.count] = Term(&self.state.root, j, 0)
        series_multiply(
            self.state.stride, column(self, j + 1), path(self.state, j), column(self, self.count)
        )

    cdef void subtract_root(self, int j) noexcept nogil:
        """Take a root as known."""
        series_add_term(
            self.state.stride, column(self, j + 1), 0, -self.state.root.value[j],
            path(self.state, j), column(self, 0)
        )

    cdef void whiten(self, Filter integrated) noexcept nogil:
        """Make the errors standard normal, with the members of a filter integrated out."""
        memset(column(self, self.count + 1), 0, 3 * self.state.stride * sizeof(double))
        integrated.run(self.state.y)
        integrated.whiten(self.count + 1, self.series)

    cdef void multiply_out(self, int count) noexcept nogil:
        """Form the Gram matrix of the response and the first `count` terms."""
        gram_fill(count + 1, self.state.stride, self.series, self.pitch, self.gram)

    cdef void draw(self, int count) noexcept nogil:
        """Draw the first `count` coefficients jointly. This overwrites the Gram matrix.

        Each is drawn in units of its prior standard deviation, which may be far below the smallest
        double or far above what the data allow.
        """
        cdef int p, i
        cdef double* row
        cdef double deviation, linear, precision
        cdef Term term
        for p in range(count, 0, -1):
            term = self.terms[p]
            gram_eliminate(
                p, exp(term.block.log_variance[term.j]), term.taken, self.pitch, self.gram
            )
        cdef double* drawn = self.gram  # row 0 has no further use
        for p in range(1, count + 1):
            term, row = self.terms[p], self.gram + <size_t>p * self.pitch
            linear = row[0] + row[p] * term.taken
            for i in range(1, p):
                linear -= row[i] * drawn[i]
            deviation = exp(term.block.log_variance[term.j] / 2)
            precision = 1 + deviation * deviation * max(row[p], 0)
            assign_score(
                term.block, term.j,
                deviation * linear / precision + normal(self.state.bits) / sqrt(precision)
            )
            drawn[p] = term.block.value[term.j] - term.taken
