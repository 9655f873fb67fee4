"""The model as a linear regression on the levels and on some of the roots."""

from libc.math cimport exp, sqrt
from libc.string cimport memcpy, memset

from tvpshrink.sampler.core.state cimport assign_z, path, regressor
from tvpshrink.sampler.core.variates cimport normal
from tvpshrink.sampler.kernels.gram cimport gram_eliminate, gram_fill
from tvpshrink.sampler.kernels.series cimport (
    series_add, series_add_term, series_exp, series_multiply
)


cdef class Regression:
    """y_t = sum_j level_j x_jt + sum_j root_j (x_jt path_jt) + e_t, given the paths.

    Call `begin`, then `add_root` or `subtract_root` for each root whose path is known, `whiten` if
    the errors are not yet standard normal, `form_gram`, and `draw`.
    """

    def __init__(self, State state):
        cdef Py_ssize_t most = state.level.count + state.root.count + 4  # the kernels add three
        self.state = state
        self.pitch = most // 4 * 4 + 4
        self.terms = <Term*>state.memory.allocate(most * sizeof(Term))
        self.series = state.memory.scratch(most * state.stride)
        self.gram = state.memory.scratch(most * self.pitch)

    cdef void begin(self, bint is_weighted) noexcept nogil:
        """Start with the response and all levels; if weighted, each over the errors' sd."""
        cdef int j, stride = self.state.stride
        cdef double* response = column(self, 0)
        self.count = self.state.level.count
        if is_weighted:
            series_exp(stride, -0.5, self.state.errors.log_variance, response)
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
            terms[j + 1].subtracted = self.state.level.value[j]
            series_add(
                self.state.stride, -terms[j + 1].subtracted, column(self, j + 1), column(self, 0)
            )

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

    cdef void form_gram(self, int count) noexcept nogil:
        """Form the Gram matrix of the response and the first `count` terms."""
        gram_fill(count + 1, self.state.stride, self.series, self.pitch, self.gram)

    cdef void draw(self, int count) noexcept nogil:
        """Draw the first `count` coefficients jointly. This overwrites the Gram matrix.

        Their law is N(A^-1 X'y, A^-1) with A = X'X + diag(1 / prior variance). They are integrated
        out from the last to the first, and then drawn from the first to the last.

        Each is drawn in units of its prior standard deviation, which may be far below the smallest
        double or far above what the data allow.
        """
        cdef int p, i
        cdef double* row
        cdef double variance, deviation, linear, precision
        cdef Term term
        for p in range(count, 0, -1):
            term = self.terms[p]
            variance = exp(term.block.log_prior_variance[term.j])
            gram_eliminate(p, variance, term.subtracted, self.pitch, self.gram)
        cdef double* drawn = self.gram  # row 0 has no further use
        for p in range(1, count + 1):
            term, row = self.terms[p], self.gram + <size_t>p * self.pitch
            linear = row[0] + row[p] * term.subtracted
            for i in range(1, p):
                linear -= row[i] * drawn[i]
            deviation = exp(term.block.log_prior_variance[term.j] / 2)
            precision = 1 + deviation * deviation * max(row[p], 0)
            assign_z(
                term.block, term.j,
                deviation * linear / precision + normal(self.state.bits) / sqrt(precision)
            )
            drawn[p] = term.block.value[term.j] - term.subtracted
