"""Which coefficients drift and by how much, with their paths integrated out."""

from tvpshrink.sampler.collapsed.proposal cimport Candidate, SpikeSlabProposal
from tvpshrink.sampler.collapsed.theta.likelihood cimport MarginalLikelihood
from tvpshrink.sampler.collapsed.theta.moves cimport ThetaMoves
from tvpshrink.sampler.collapsed.theta.rivals cimport Rivals
from tvpshrink.sampler.collapsed.theta.schedule cimport Schedule
from tvpshrink.sampler.core.step cimport Step
from tvpshrink.sampler.core.variates cimport uniform

from tvpshrink.sampler.core.order import Quantity as Q

cdef double TRADE_SHARE = 0.5  # of the revisits of two roots; the others may change their sum too


cdef class ThetaUpdate(Step):
    """Visits the roots, subset by subset: most once, and the slow ones again.

    Between subsets it draws what was integrated out. After the last it does not, since the steps
    for the levels would integrate that out again.
    """

    needs = Q.FIT | Q.FILTER | Q.LEVEL_PRIOR | Q.ROOT_PRIOR | Q.ERROR_SCALE
    integrates_out = Q.LEVELS | Q.PATHS
    updates = Q.ROOTS | Q.LEVEL_PRIOR | Q.ROOT_PRIOR | Q.ERROR_SCALE | Q.ERROR_VARIANCE

    cdef ThetaMoves moves
    cdef MarginalLikelihood likelihood
    cdef SpikeSlabProposal roots
    cdef Schedule schedule
    cdef Rivals rivals
    cdef Candidate* candidates  # (roots) those that wait for a visit in `visit_each`
    cdef readonly long subsets_closed  # since it was built, by which tests know that there were any

    def __init__(self, ThetaMoves moves, Schedule schedule, Rivals rivals):
        super().__init__(moves.state)
        self.moves, self.schedule, self.rivals = moves, schedule, rivals
        self.likelihood, self.roots = moves.likelihood, moves.roots
        self.candidates = <Candidate*>self.state.memory.allocate(
            self.state.root.count * sizeof(Candidate)
        )

    cdef void run(self) noexcept nogil:
        cdef bint is_open = False
        self.schedule.begin()
        while self.schedule.next_subset():
            # A subset of all the roots would integrate out again whatever was drawn.
            if is_open and self.schedule.size < self.state.root.count:
                self.likelihood.close()
                self.subsets_closed += 1
            self.likelihood.open(
                self.schedule.subset, self.schedule.size, self.schedule.is_strong_level
            )
            is_open = True
            self.visit_each()
            for _ in range(self.schedule.revisits()):
                self.revisit()
        self.slide_each()

    cdef void visit_each(self) noexcept nogil:
        """Roots that are seldom on share a visit, and while off most get no candidate at all."""
        cdef int i, j, count = 0
        for i in range(self.schedule.fresh):
            j = self.schedule.subset[i]
            if self.schedule.is_mirrored(j):
                if uniform(self.state.bits) < self.schedule.attention[j]:
                    self.moves.mirror(j, self.schedule.mirror_passes(j))
            elif self.roots.gets_candidate(j):
                self.candidates[count] = self.roots.propose_size(j, True)
                count += 1
        for i in range(0, count - 1, 2):
            self.moves.pair(self.candidates[i], self.candidates[i + 1])
        if count % 2:
            self.moves.with_noise(self.candidates[count - 1])

    cdef void slide_each(self) noexcept nogil:
        """Those that are unusually high could stick there. The last subset holds all roots."""
        cdef int j
        for j in range(self.state.root.count):
            if self.roots.position[j] > self.schedule.unusual_from(j):
                self.moves.slide(j, self.schedule.unusual_from(j))

    cdef void revisit(self) noexcept nogil:
        """Move a slow root, or the noise if that is slow, together with a rival."""
        cdef int j = self.schedule.draw_slow(), size = self.schedule.size
        cdef int other = self.rivals.draw(j, self.schedule.subset, size, self.schedule.has_noise)
        cdef Candidate candidate
        if max(j, other) == self.schedule.noise:
            self.moves.with_noise(self.roots.propose_size(min(j, other), False))
        elif uniform(self.state.bits) < TRADE_SHARE:
            self.moves.trade(j, other)
        else:
            candidate = self.roots.propose_size(j, False)
            self.moves.pair(candidate, self.roots.propose_size(other, False))
