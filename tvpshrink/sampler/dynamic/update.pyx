"""The step that moves psi, and then draws the paths."""

from tvpshrink.sampler.collapsed.proposal cimport SpikeSlabProposal, is_on, strength
from tvpshrink.sampler.core.memory cimport contains
from tvpshrink.sampler.core.step cimport Step
from tvpshrink.sampler.core.variates cimport uniform
from tvpshrink.sampler.dynamic.likelihood cimport IncrementLikelihood
from tvpshrink.sampler.dynamic.prior cimport PsiPrior
from tvpshrink.sampler.dynamic.relocation cimport Relocation
from tvpshrink.sampler.dynamic.renewal cimport Renewal
from tvpshrink.sampler.dynamic.scan cimport MOST_MOVERS, PsiScan
from tvpshrink.sampler.dynamic.trade cimport PsiTrade
from tvpshrink.sampler.dynamic.visibility cimport Visibility
from tvpshrink.sampler.statespace.smoother cimport Smoother

from tvpshrink.sampler.core.order import Quantity as Q

cdef double RENEWED = 0.25  # the chance that a path which the data hardly see is drawn too
# If few of many roots are strong, further rounds for those add little to a sweep's time.
cdef double STRONG = 1  # the strength from which a member takes part in them
cdef int MOST_FURTHER_ROUNDS = 5


cdef class PsiUpdate(Step):
    """Overwrites psi and the paths, with the levels and roots of the filter's members.

    It stands in for the step `paths`, which draws the paths that earlier steps integrated out.
    Whether a root is on depends on psi, so the members are chosen by theta alone. They nearly
    always include all that are on. If they do not, `paths` runs first.
    """

    needs = Q.LEVELS | Q.FILTER | Q.LEVEL_PRIOR | Q.ROOT_PRIOR
    updates = Q.PSI | Q.LEVELS | Q.ROOTS | Q.PATHS | Q.ROOT_PRIOR

    cdef PsiPrior prior
    cdef SpikeSlabProposal roots  # None if every path is to be integrated out
    cdef Step paths
    cdef Visibility visibility
    cdef IncrementLikelihood likelihood
    cdef PsiScan scan
    cdef Relocation relocation
    cdef PsiTrade trade
    cdef Renewal renewal

    def __init__(self, PsiPrior prior, Smoother smoother, SpikeSlabProposal roots, Step paths):
        super().__init__(prior.state)
        self.prior, self.roots, self.paths = prior, roots, paths
        self.visibility = Visibility(prior, roots)
        self.likelihood = IncrementLikelihood(self.visibility, smoother)
        self.scan = PsiScan(prior, self.likelihood)
        self.relocation = Relocation(prior, self.likelihood)
        self.trade = PsiTrade(prior, self.likelihood)
        self.renewal = Renewal(prior, smoother)

    def refresh(self):
        self.visibility.follow_psi()

    cdef void run(self) noexcept nogil:
        cdef int j
        if not self.choose_members():
            self.paths.run()
        if self.likelihood.count:
            self.likelihood.open()
            if self.likelihood.movers:
                self.move_psi()
                self.keep_strong_movers()
                for _ in range(self.further_rounds()):
                    self.move_psi()
            self.likelihood.close()
        self.renewal.begin()
        for j in range(self.state.root.count):
            if not contains(self.likelihood.members, self.likelihood.count, j):
                if self.prior.is_dynamic[j] and uniform(self.state.bits) < RENEWED:
                    self.renewal.run(j)
        self.visibility.follow_psi()

    cdef bint choose_members(self) noexcept nogil:
        """The dynamic ones come first, in random order. Returns whether all that are on are in."""
        cdef int j, place, count = 0
        cdef int* members = self.likelihood.members
        cdef bint is_complete = True
        for j in range(self.state.root.count):
            if not self.prior.is_dynamic[j]:
                continue
            if uniform(self.state.bits) < self.visibility.chance_of_member(j):
                place = <int>(uniform(self.state.bits) * (count + 1))
                members[count] = members[place]
                members[place] = j
                count += 1
            elif is_on(self.roots, j):
                is_complete = False
        self.likelihood.movers = min(count, <int>MOST_MOVERS)
        for j in range(self.state.root.count):
            if not self.prior.is_dynamic[j] and (
                self.roots is None or is_on(self.roots, j) or uniform(self.state.bits) < RENEWED
            ):
                members[count] = j
                count += 1
        self.likelihood.count = count
        return is_complete

    cdef void keep_strong_movers(self) noexcept nogil:
        """Without the collapsed sampler's tuning none is known to be strong."""
        cdef int i, count = 0
        cdef const int* members = self.likelihood.members
        for i in range(self.likelihood.movers):
            if self.roots is not None and strength(self.roots, members[i]) > STRONG:
                self.likelihood.swap(count, i)
                count += 1
        self.likelihood.movers = count

    cdef int further_rounds(self) noexcept nogil:
        if not self.likelihood.movers:
            return 0
        return min(self.state.root.count // self.likelihood.movers - 2, MOST_FURTHER_ROUNDS)

    cdef void move_psi(self) noexcept nogil:
        cdef int i, j
        self.likelihood.evaluate()
        self.scan.run()
        self.relocation.run()
        cdef double log_likelihood = self.likelihood.evaluate()
        for i in range(self.likelihood.movers):
            j = self.likelihood.members[i]
            if self.state.root.prior[j] != NULL:
                log_likelihood = self.trade.run(j, log_likelihood)
