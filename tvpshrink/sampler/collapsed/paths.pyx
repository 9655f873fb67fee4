"""The end of the collapsed moves: the paths come back."""

from tvpshrink.sampler.collapsed.guide cimport Guide, is_on
from tvpshrink.sampler.core.state cimport Step
from tvpshrink.sampler.core.variates cimport uniform
from tvpshrink.sampler.steps.smoother cimport Smoother

cdef double RENEWED = 0.25


cdef class Paths(Step):
    """Draws the paths of the roots that are on, and of a random share of the others.

    The data hardly see those others, so an old path holds nothing back, and each costs a state.
    """

    cdef Smoother smoother
    cdef Guide roots

    def __init__(self, Smoother smoother, Guide roots):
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
