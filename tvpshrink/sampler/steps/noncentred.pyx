"""The levels and roots given the paths."""

from tvpshrink.sampler.core.regression cimport Regression
from tvpshrink.sampler.core.state cimport Step


cdef class Noncentred(Step):
    """Step (b). Roots without a Gaussian prior are held."""

    cdef Regression regression
    cdef bint draws_roots

    def __init__(self, Regression regression, bint draws_roots):
        super().__init__(regression.state)
        self.regression = regression
        self.draws_roots = draws_roots

    cdef void run(self) noexcept nogil:
        cdef int j
        self.regression.begin(True)
        for j in range(self.state.root.count):
            if self.draws_roots:
                self.regression.add_root(j)
            else:
                self.regression.subtract_root(j)
        self.regression.multiply_out(self.regression.count)
        self.regression.draw(self.regression.count)
