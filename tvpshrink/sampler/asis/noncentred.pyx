"""The levels and roots given the paths."""

from tvpshrink.sampler.components.shrinkage.by_coefficient cimport is_gaussian
from tvpshrink.sampler.core.step cimport Step
from tvpshrink.sampler.statespace.regression cimport Regression

from tvpshrink.sampler.core.order import Quantity as Q


cdef class Noncentred(Step):
    """Step (b): overwrites the levels and roots by a draw from one weighted regression.

    Roots without a Gaussian prior are held, and so are all unless it `draws_roots`.
    """

    needs = Q.PATHS | Q.ROOTS | Q.LEVEL_PRIOR | Q.ROOT_PRIOR | Q.ERROR_VARIANCE
    updates = Q.LEVELS | Q.ROOTS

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
            if self.draws_roots and is_gaussian(&self.state.root, j):
                self.regression.add_root(j)
            else:
                self.regression.subtract_root(j)
        self.regression.form_gram(self.regression.count)
        self.regression.draw(self.regression.count)
