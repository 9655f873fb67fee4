"""Which roots are integrated out together, and which are visited more than once."""

from libc.math cimport exp, fabs

from tvpshrink.sampler.collapsed.guests cimport MOST_PASSES
from tvpshrink.sampler.collapsed.guide cimport strength
from tvpshrink.sampler.core.memory cimport contains
from tvpshrink.sampler.core.moves cimport learning_rate
from tvpshrink.sampler.core.variates cimport uniform

cdef double GROUP_LOAD = 8  # roots on in a group, on average; a visit costs its square
cdef double RESIDENT_LOAD = 6  # up to which another state costs a visit little
cdef double MIRROR_FROM = 0.1  # the share of sweeps in which a root is on
# Further passes and revisits are earned by each unit of a root's autocorrelation above a bar.
cdef double PASSES = 6
cdef double PASSES_BAR = 0.1
cdef double EARNED = 4
cdef double EARNED_BAR = 0.2
# A group's revisits are capped by the largest of three numbers.
cdef double REVISITS = 0.4  # for each root
cdef double REVISITS_IF_ON = 1  # for each that is on
cdef double REVISITS_IF_SMALL = 4
cdef double JOIN_FROM = 0.9  # noisiness
cdef double STRONG = 2  # a strength from which a root shapes the fit


cdef class Schedule:
    """Random, and after the burn-in independent of the draw.

    Each root is fresh in one group a sweep. The two strongest, the anchors, belong to all groups.
    """

    def __init__(self, Guide levels, Guide roots, Pairing pairing):
        cdef int count = roots.block.count
        self.state, self.levels, self.roots, self.pairing = roots.state, levels, roots, pairing
        self.mixing = <Mixing*>self.state.memory.parameter("schedule.mixing", 4 * count)
        self.count = self.state.memory.parameter("schedule.count", 1)
        self.slowness = self.state.memory.parameter("schedule.slowness", count)
        self.is_resident = self.state.memory.indices(count)
        self.group = self.state.memory.indices(count)

    cdef void begin(self) noexcept nogil:
        if self.state.is_tuning:
            self.learn()
        self.choose_anchors()
        self.choose_residents()
        self.order = self.pairing.shuffle(self.state.root.count)
        self.done = 0

    cdef bint next_group(self) noexcept nogil:
        """Split what is left evenly among as few groups as the load allows."""
        cdef int i, left = self.state.root.count - self.done
        cdef const int* order = self.order + self.done
        cdef double load = 0, room
        if left == 0:
            return self.join_groups()
        for i in range(left):
            load += self.roots.share[order[i]]
        room = load / (<int>(load / GROUP_LOAD) + 1) if load > GROUP_LOAD else left + 1
        self.fresh = 0
        while self.fresh < left and (room > 0 or self.fresh % 2):
            self.group[self.fresh] = order[self.fresh]
            room -= self.roots.share[order[self.fresh]]
            self.fresh += 1
        self.done += self.fresh
        self.size = self.fresh
        for i in range(self.anchor_count):
            if not contains(order, self.fresh, self.anchors[i]):
                self.group[self.size] = self.anchors[i]
                self.size += 1
        return True

    cdef bint join_groups(self) noexcept nogil:
        """Groups hold each other back if the paths fit the data closely, so end with all in one."""
        cdef int j, count = self.state.root.count
        if self.fresh == 0 or self.size == count or self.noisiness() < JOIN_FROM:
            return False
        for j in range(count):
            self.group[j] = j
        self.fresh, self.size = 0, count
        return True

    cdef int mirror_passes(self, int j) noexcept nogil:
        """None for a root that is seldom on."""
        if self.roots.share[j] < MIRROR_FROM:
            return 0
        cdef double more = PASSES * self.roots.share[j] * (self.autocorrelation(j) - PASSES_BAR)
        return 1 + <int>(min(max(more, 0), MOST_PASSES - 1) + uniform(self.state.bits))

    cdef int revisits(self) noexcept nogil:
        cdef int i
        cdef double load = 0, earned = 0
        for i in range(self.fresh):
            load += self.roots.share[self.group[i]]
        for i in range(self.size):
            earned += EARNED * max(self.autocorrelation(self.group[i]) - EARNED_BAR, 0)
        cdef double cap = max(REVISITS * self.fresh, REVISITS_IF_ON * load, REVISITS_IF_SMALL)
        return <int>(min(earned, cap) + uniform(self.state.bits))

    cdef int draw_slow(self, int other) noexcept nogil:
        """One of the group but `other`, by slowness; -1 if there is none."""
        cdef int i, j = -1
        cdef double point = 0
        for i in range(self.size):
            point += self.slowness[self.group[i]] + 1e-6 if self.group[i] != other else 0
        point *= uniform(self.state.bits)
        for i in range(self.size):
            if self.group[i] != other and (j < 0 or point >= 0):
                j = self.group[i]
                point -= self.slowness[j] + 1e-6
        return j

    cdef double noisiness(self) noexcept nogil:
        """From 0 to 1: how far the paths could pass for noise, or the noise for paths.

        The size of a root, in units of its threshold, is about its path's degrees of freedom.
        """
        cdef int j
        cdef double freedom = 0
        for j in range(self.state.root.count):
            freedom += self.mixing[j].mean * exp(-self.roots.threshold[j] / 2)
        return min(4 * freedom / self.state.periods, 1)

    cdef double autocorrelation(self, int j) noexcept nogil:
        """Of a root's size from one sweep to the next."""
        cdef const Mixing* m = &self.mixing[j]
        return 1 - m.jump / (2 * m.variance) if m.variance > 0 else 0

    cdef void learn(self) noexcept nogil:
        """Variance over mean squared jump grows with the inefficiency factor."""
        cdef int j
        cdef Mixing* m
        cdef double size, rate = learning_rate(self.count)
        for j in range(self.state.root.count):
            m = &self.mixing[j]
            size = fabs(self.state.root.value[j])
            m.mean += rate * (size - m.mean)
            m.variance += rate * ((size - m.mean) ** 2 - m.variance)
            m.jump += rate * ((size - m.last) ** 2 - m.jump)
            m.last = size
            self.slowness[j] = min(0.1 + strength(self.roots, j) / STRONG, 1)
            if m.jump > 0:
                self.slowness[j] *= min(m.variance / m.jump, 3) ** 3

    cdef void choose_residents(self) noexcept nogil:
        """Fill the room that a small, single group leaves with the strongest levels."""
        cdef int j, best = 0
        cdef double most, load = 0
        for j in range(self.state.root.count):
            self.is_resident[j] = False
            load += self.roots.share[j]
        while load < RESIDENT_LOAD:
            most = 0
            for j in range(self.state.root.count):
                if not self.is_resident[j] and strength(self.levels, j) > most:
                    best, most = j, strength(self.levels, j)
            if most < STRONG / 4:
                return
            self.is_resident[best] = True
            load += 1 - self.roots.share[best]

    cdef void choose_anchors(self) noexcept nogil:
        cdef int j, best
        cdef double most
        self.anchor_count = 0
        for _ in range(2):
            best, most = -1, STRONG
            for j in range(self.state.root.count):
                if strength(self.roots, j) > most:
                    if not contains(self.anchors, self.anchor_count, j):
                        best, most = j, strength(self.roots, j)
            if best >= 0:
                self.anchors[self.anchor_count] = best
                self.anchor_count += 1
