"""The end of the collapsed moves: the paths come back."""

from tvpshrink.sampler.collapsed.proposal cimport SpikeSlabProposal, is_on
from tvpshrink.sampler.core.step cimport Step
from tvpshrink.sampler.core.variates cimport uniform
from tvpshrink.sampler.statespace.smoother cimport Smoother

from tvpshrink.sampler.core.order import Quantity as Q

cdef double RENEWED = 0.25  # the chance that the path of a root that is off is drawn too


cdef class PathUpdate(Step):
    """Overwrites the paths of the roots that are on, and of a random share of the others.

    The data hardly see those others, so an old path holds nothing back, and each costs a state.
    """

    needs = Q.LEVELS | Q.FILTER
    updates = Q.PATHS

    cdef Smoother smoother
    cdef SpikeSlabProposal roots

    def __init__(self, Smoother smoother, SpikeSlabProposal roots):
        super().__init__(smoother.state)
        self.smoother, self.roots = smoother, roots

    cdef void run(self) noexcept nogil:
        cdef int j
        self.smoother.begin(self.state.y)
        for j in range(self.state.level.count):
            if j < self.state.root.count and (
                is_on(self.roots, j) or uniform(self.state.bits) < RENEWED
            ):
                self.state.subtract_term(j, self.state.level.value[j], 0, self.smoother.target)
                self.smoother.add(j, False)
            else:
                self.state.subtract_coefficient(j, self.smoother.target)
        self.smoother.finish()
