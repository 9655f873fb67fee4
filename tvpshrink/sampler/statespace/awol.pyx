"""Paths "all without a loop", as in the paper: by a banded Cholesky factor, in O(T d^3)."""

from libc.string cimport memset
from scipy.linalg.cython_blas cimport dtbsv
from scipy.linalg.cython_lapack cimport dpbtrf

from tvpshrink.sampler.core.state cimport State, path, regressor
from tvpshrink.sampler.core.step cimport Step
from tvpshrink.sampler.core.variates cimport normal

from tvpshrink.sampler.core.order import Quantity as Q


cdef class Awol(Step):
    """Step (a): overwrites all paths and origins by a draw from N(A^-1 c, A^-1).

    The unknowns are ordered by period, from 0, and then by coefficient. With the loadings
    f_jt = x_jt root_j, A is the random walks' precision plus f_t f_t' / variance_t in each period,
    and c_t = f_t (y_t - x_t levels) / variance_t.
    """

    needs = Q.LEVELS | Q.FILTER
    updates = Q.PATHS

    cdef double* band  # ((periods + 1) roots, roots + 1) the lower band of A, as LAPACK has it
    cdef double* linear  # (periods + 1, roots) c, and then the draw
    cdef double* loadings  # (roots) f_t

    def __init__(self, State state):
        super().__init__(state)
        cdef Py_ssize_t count = state.root.count, size = (state.periods + 1) * count
        self.band = state.memory.scratch(size * (count + 1))
        self.linear = state.memory.scratch(size)
        self.loadings = state.memory.scratch(count)

    cdef void run(self) noexcept nogil:
        cdef int i, j, t, info, one = 1, count = self.state.root.count, height = count + 1
        cdef int size = (self.state.periods + 1) * count
        self.fill()
        dpbtrf("L", &size, &count, self.band, &height, &info)
        if info != 0:
            self.state.has_failed = True
            return
        dtbsv("L", "N", "N", &size, &count, self.band, &height, self.linear, &one)
        for i in range(size):
            self.linear[i] += normal(self.state.bits)
        dtbsv("L", "T", "N", &size, &count, self.band, &height, self.linear, &one)
        for j in range(count):
            self.state.origins[j] = self.linear[j]
            for t in range(self.state.periods):
                path(self.state, j)[t] = self.linear[(t + 1) * count + j]

    cdef void fill(self) noexcept nogil:
        """Write A and c."""
        cdef int i, j, t, count = self.state.root.count, periods = self.state.periods
        cdef double* column = self.band
        cdef double rest, weight
        memset(self.band, 0, <size_t>(periods + 1) * count * (count + 1) * sizeof(double))
        for j in range(count):
            column[0], column[count] = 1 + 1 / self.state.p0[j], -1
            self.linear[j] = 0
            column += count + 1
        for t in range(periods):
            rest = self.state.y[t]
            for j in range(self.state.level.count):
                rest -= regressor(self.state, j)[t] * self.state.level.value[j]
            for j in range(count):
                self.loadings[j] = regressor(self.state, j)[t] * self.state.root.value[j]
            for j in range(count):
                weight = self.loadings[j] / self.state.errors.variance[t]
                self.linear[(t + 1) * count + j] = weight * rest
                for i in range(j, count):
                    column[i - j] = weight * self.loadings[i]
                column[0] += 2 if t < periods - 1 else 1
                column[count] = -1
                column += count + 1
