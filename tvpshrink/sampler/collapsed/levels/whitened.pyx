"""The ordinary regression on the levels that is left when the paths are integrated out."""

from tvpshrink.sampler.collapsed.proposal cimport SpikeSlabProposal, is_on
from tvpshrink.sampler.core.step cimport Step
from tvpshrink.sampler.kernels.series cimport series_add
from tvpshrink.sampler.statespace.kalman cimport Filter
from tvpshrink.sampler.statespace.regression cimport Regression, column

from tvpshrink.sampler.core.order import Quantity as Q


cdef class Whitening(Step):
    """Overwrites the regression by one with standard normal errors, and forms its Gram matrix.

    The paths of the roots that are on are integrated out: every series is multiplied by L^-1, where
    L L' is the covariance of those terms plus the errors. The other roots get a term each, given
    their paths. The levels' values serve only as the point from which they are measured.
    """

    needs = Q.FILTER
    integrates_out = Q.LEVELS | Q.PATHS
    updates = Q.WHITENED_GRAM

    cdef Regression regression
    cdef Filter filter
    cdef SpikeSlabProposal roots

    def __init__(self, Regression regression, Filter filter, SpikeSlabProposal roots):
        super().__init__(regression.state)
        self.regression, self.filter, self.roots = regression, filter, roots

    cdef void run(self) noexcept nogil:
        cdef int j
        self.regression.begin(False)
        self.regression.subtract_levels()
        self.filter.clear()
        for j in range(self.state.root.count):
            if is_on(self.roots, j):
                self.filter.add(j, 0)
            else:
                self.regression.subtract_root(j)
                self.regression.add_root(j)
        self.regression.whiten(self.filter)
        self.regression.form_gram(self.state.level.count)


cdef class LevelDraw(Step):
    """Overwrites all levels by a joint draw, and the whitened response by the residuals."""

    needs = Q.WHITENED_GRAM | Q.LEVEL_PRIOR
    updates = Q.LEVELS | Q.WHITENED_RESIDUALS

    cdef Regression regression

    def __init__(self, Regression regression):
        super().__init__(regression.state)
        self.regression = regression

    cdef void run(self) noexcept nogil:
        cdef int j, count = self.state.level.count
        cdef double excess
        self.regression.draw(count)
        for j in range(count):
            excess = self.regression.terms[j + 1].subtracted - self.state.level.value[j]
            series_add(
                self.state.stride, excess, column(self.regression, j + 1),
                column(self.regression, 0)
            )
