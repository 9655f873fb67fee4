"""Which roots are integrated out together, and which are visited more than once."""

from tvpshrink.sampler.collapsed.proposal cimport strength
from tvpshrink.sampler.collapsed.theta.visited_levels cimport MOST_PASSES
from tvpshrink.sampler.core.memory cimport contains
from tvpshrink.sampler.core.student cimport Student
from tvpshrink.sampler.core.variates cimport uniform

# These trade the time of a sweep against its mixing, and none can change the posterior. The load of
# some roots is how many of them are on at an average sweep.
cdef double SUBSET_LOAD = 8  # a pass costs the square of its states
cdef double LIGHT_LOAD = 6  # up to which another state costs a pass little
cdef double MIRROR_FROM = 0.1  # a root that is on less often would waste a pass of its own
cdef double MANY_ROOTS = 10  # with fewer the bar is lower, as a root seldom finds another to share
# A root earns work in proportion to its autocorrelation above a bar, below which little is to gain.
cdef double PASSES_EARNED = 6  # so one that is always on has all passes from about 0.4
cdef double PASSES_BAR = 0.1
cdef double REVISITS_EARNED = 4  # so one that is stuck earns about three
cdef double REVISITS_BAR = 0.2
# Revisits are capped, so that they cost about as much as the first visits, by the largest of:
cdef double REVISITS_A_ROOT = 0.4
cdef double REVISITS_A_LOAD = 1
cdef double REVISITS_IF_FEW = 4
cdef double UNUSUAL = 1.5  # scales of the slab, and the least height that counts as such
cdef double LEAST_SLOWNESS = 1e-6  # added to each, so that the chances never sum to zero


cdef class Schedule:
    """Splits the roots into random subsets, and shares out the visits.

    It reads only tuned values and random numbers, so after the burn-in it is independent of the
    draw, as a mixture of Markov kernels must be. Each root is fresh in one subset a sweep.
    """

    def __init__(
        self, SpikeSlabProposal levels, SpikeSlabProposal roots, Pairing pairing, bint has_noise
    ):
        cdef int count = roots.block.count + 1  # with the noise
        self.noise, self.has_noise = roots.block.count, has_noise
        self.state, self.levels, self.roots, self.pairing = roots.state, levels, roots, pairing
        self.mixing = <Mixing*>self.state.memory.parameter("tuning.schedule.mixing", 4 * count)
        self.slowness = self.state.memory.parameter("tuning.schedule.slowness", count)
        self.attention = self.state.memory.parameter("tuning.schedule.attention", count)
        self.is_strong_level = self.state.memory.indices(count)
        self.subset = self.state.memory.indices(count)

    cdef void begin(self) noexcept nogil:
        self.choose_strong_roots()
        self.choose_strong_levels()
        self.order = self.pairing.shuffle(self.state.root.count)
        self.done = 0

    cdef bint next_subset(self) noexcept nogil:
        """Split what is left evenly, keeping pairs, among as few subsets as the load allows.

        It returns False when the sweep has no more.
        """
        cdef int i, left = self.state.root.count - self.done
        cdef const int* order = self.order + self.done
        cdef double load = 0, room
        if left == 0:
            return self.join_subsets()
        for i in range(left):
            load += self.roots.share[order[i]]
        room = load / (<int>(load / SUBSET_LOAD) + 1) if load > SUBSET_LOAD else left + 1
        self.fresh = 0
        while self.fresh < left and (room > 0 or self.fresh % 2):
            self.subset[self.fresh] = order[self.fresh]
            room -= self.roots.share[order[self.fresh]]
            self.fresh += 1
        self.done += self.fresh
        self.size = self.fresh
        for i in range(self.strong_count):
            if not contains(order, self.fresh, self.strong_roots[i]):
                self.subset[self.size] = self.strong_roots[i]
                self.size += 1
        return True

    cdef bint join_subsets(self) noexcept nogil:
        """End with all roots in one subset, as a path that is taken as known holds others back."""
        cdef int j, count = self.state.root.count
        if self.fresh == 0 or self.size == count:
            return False
        for j in range(count):
            self.subset[j] = j
        self.fresh, self.size = 0, count
        return True

    cdef bint is_mirrored(self, int j) noexcept nogil:
        """Whether root j is on often enough for a visit of its own."""
        return self.roots.share[j] >= MIRROR_FROM * min(self.state.root.count / MANY_ROOTS, 1)

    cdef int mirror_passes(self, int j) noexcept nogil:
        """The filter passes for root j's own visit, rounded at random."""
        cdef double more = PASSES_EARNED * self.roots.share[j] * self.excess(j, PASSES_BAR)
        return 1 + <int>(min(more, MOST_PASSES - 1) + uniform(self.state.bits))

    cdef int revisits(self) noexcept nogil:
        """How many the subset gets, rounded at random."""
        cdef int i
        cdef double load = 0, earned = 0
        if self.has_noise:
            earned = REVISITS_EARNED * self.excess(self.noise, REVISITS_BAR)
        for i in range(self.fresh):
            load += self.roots.share[self.subset[i]]
        for i in range(self.size):
            earned += REVISITS_EARNED * self.excess(self.subset[i], REVISITS_BAR)
        cdef double cap = max(REVISITS_A_ROOT * self.fresh, REVISITS_A_LOAD * load, REVISITS_IF_FEW)
        return <int>(min(earned, cap) + uniform(self.state.bits))

    cdef int draw_slow(self) noexcept nogil:
        """One of the subset or the noise, by slowness."""
        cdef int i
        cdef double point = self.slowness[self.noise] * self.has_noise
        for i in range(self.size):
            point += self.slowness[self.subset[i]] + LEAST_SLOWNESS
        point *= uniform(self.state.bits)
        for i in range(self.size):
            point -= self.slowness[self.subset[i]] + LEAST_SLOWNESS
            if point < 0:
                return self.subset[i]
        return self.noise if self.has_noise else self.subset[0]

    cdef double unusual_from(self, int j) noexcept nogil:
        """The position above which root j is higher than its proposals mostly go.

        The more often it is on, the better its slab is known, and the more of the slab they cover.
        """
        cdef const Student* slab = &self.roots.slabs[j]
        cdef double twice = 2 * self.roots.share[j]
        cdef double usual = slab.centre * min(twice, 1) + (UNUSUAL + twice) * slab.scale
        return self.roots.threshold[j] + max(usual, UNUSUAL)

    cdef double autocorrelation(self, int j) noexcept nogil:
        """Of a root's size from one sweep to the next, were it visited in each.

        Under dynamic shrinkage some 0.5 is due to psi, which no visit moves. A power discounts it.
        """
        cdef const Mixing* m = &self.mixing[j]
        cdef double correlation = 1 - m.jump / (2 * m.variance) if m.variance > 0 else 0
        return correlation if self.state.psi == NULL else max(correlation, 0) ** 4

    cdef double excess(self, int j, double bar) noexcept nogil:
        """Of the autocorrelation over a bar. A root that is fast enough to sit out has none."""
        return max(self.autocorrelation(j) - bar, 0) if self.attention[j] == 1 else 0

    cdef void choose_strong_levels(self) noexcept nogil:
        """Fill the room that a light load leaves with the strongest levels. There is one subset."""
        cdef int j, best = 0
        cdef double most, load = 0
        for j in range(self.state.root.count):
            self.is_strong_level[j] = False
            load += self.roots.share[j]
        while load < LIGHT_LOAD:
            most = 0
            for j in range(self.state.root.count):
                if not self.is_strong_level[j] and strength(self.levels, j) > most:
                    best, most = j, strength(self.levels, j)
            if most < STRONG / 4.0:  # a weaker level is not worth a state
                return
            self.is_strong_level[best] = True
            load += 1 - self.roots.share[best]

    cdef void choose_strong_roots(self) noexcept nogil:
        """Every other root competes with these, so they are integrated out in every subset."""
        cdef int j, best
        cdef double most
        self.strong_count = 0
        for _ in range(2):
            best, most = -1, STRONG
            for j in range(self.state.root.count):
                if strength(self.roots, j) > most:
                    if not contains(self.strong_roots, self.strong_count, j):
                        best, most = j, strength(self.roots, j)
            if best >= 0:
                self.strong_roots[self.strong_count] = best
                self.strong_count += 1
