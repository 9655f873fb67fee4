"""Which coefficients drift and by how much, with their paths integrated out."""

from tvpshrink.sampler.collapsed.guide cimport Guide, Offer
from tvpshrink.sampler.collapsed.margin cimport Margin
from tvpshrink.sampler.collapsed.schedule cimport Schedule
from tvpshrink.sampler.collapsed.visits cimport Visits
from tvpshrink.sampler.core.state cimport Step
from tvpshrink.sampler.core.variates cimport uniform

# Shares of the revisits.
cdef double TRADE_SHARE = 0.3
cdef double NOISE_SHARE = 0.5  # of the rest, at most


cdef class Drift(Step):
    """Visits the roots, group by group: each once, and the slow ones again.

    The last group is left open, so `Selection` must follow.
    """

    cdef Visits visits
    cdef Margin margin
    cdef Guide roots
    cdef Schedule schedule
    cdef Offer* offers

    def __init__(self, Visits visits, Schedule schedule):
        super().__init__(visits.state)
        self.visits, self.schedule = visits, schedule
        self.margin, self.roots = visits.margin, visits.roots
        self.offers = <Offer*>self.state.memory.scratch(self.state.root.count * sizeof(Offer))

    def start(self):
        self.visits.start()

    cdef void run(self) noexcept nogil:
        cdef bint is_open = False
        if self.state.is_tuning:
            self.visits.learn()
        self.schedule.begin()
        cdef double noise_chance = NOISE_SHARE * self.schedule.noisiness()
        noise_chance *= self.visits.noise.has_free_level
        while self.schedule.next_group():
            if is_open:
                self.margin.close()
            self.margin.open(self.schedule.group, self.schedule.size, self.schedule.is_resident)
            is_open = True
            self.visit_each()
            for _ in range(self.schedule.revisits()):
                self.revisit(noise_chance)

    cdef void visit_each(self) noexcept nogil:
        """Roots that are seldom on share a visit, and while off most get no offer at all."""
        cdef int i, j, passes, count = 0
        for i in range(self.schedule.fresh):
            j = self.schedule.group[i]
            passes = self.schedule.mirror_passes(j)
            if passes:
                self.visits.mirror(j, passes)
            elif self.roots.gets_offer(j):
                self.offers[count] = self.roots.offer_size(j, True)
                count += 1
        for i in range(0, count - 1, 2):
            self.visits.pair(self.offers[i], self.offers[i + 1])
        if count % 2:
            self.visits.with_noise(self.offers[count - 1])

    cdef void revisit(self, double noise_chance) noexcept nogil:
        cdef int j = self.schedule.draw_slow(-1), other = self.schedule.draw_slow(j)
        if other >= 0 and uniform(self.state.bits) < TRADE_SHARE:
            self.visits.trade(j, other)
            return
        cdef Offer offer = self.roots.offer_size(j, False)
        if other < 0 or uniform(self.state.bits) < noise_chance:
            self.visits.with_noise(offer)
        else:
            self.visits.pair(offer, self.roots.offer_size(other, False))
