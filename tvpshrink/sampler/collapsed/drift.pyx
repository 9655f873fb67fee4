"""Which coefficients drift and by how much, with their paths integrated out."""

from libc.math cimport INFINITY, log

from tvpshrink.sampler.collapsed.guide cimport Guide, Offer
from tvpshrink.sampler.collapsed.margin cimport Margin
from tvpshrink.sampler.collapsed.schedule cimport Schedule
from tvpshrink.sampler.core.moves cimport Slab, choose, draw_slab, fit_slab, slab_density
from tvpshrink.sampler.core.state cimport Step, assign
from tvpshrink.sampler.core.variates cimport uniform
from tvpshrink.sampler.noise.base cimport Noise

cdef double NOISE_SHARE = 0.5  # of the revisits, at most
cdef double LEVEL_SHARE = 0.5  # of the others, for a root that is mostly off


cdef class Drift(Step):
    """Visits the roots, group by group.

    A visit makes two offers, and chooses among taking neither, either or both. The first is to a
    root. The second is to something that could take that root's place: another root, its own level,
    or the noise. The last group is left open, so `Selection` must follow.
    """

    cdef Margin margin
    cdef Guide roots, levels
    cdef Schedule schedule
    cdef Noise noise
    cdef Slab* noise_slab
    cdef Offer* offers
    cdef double* pair_tally
    cdef double* level_tally
    cdef double* noise_tally

    def __init__(self, Margin margin, Schedule schedule, Noise noise):
        super().__init__(margin.state)
        self.margin, self.roots, self.levels = margin, margin.roots, margin.levels
        self.schedule, self.noise = schedule, noise
        self.offers = <Offer*>self.state.memory.scratch(self.state.root.count * sizeof(Offer))
        self.noise_slab = <Slab*>self.state.memory.parameter("noise_slab", 3)
        self.pair_tally = self.state.memory.tally("theta_pair")
        self.level_tally = self.state.memory.tally("theta_with_tau")
        self.noise_tally = self.state.memory.tally("theta_with_noise")

    def start(self):
        self.noise_slab[0] = Slab(centre=self.state.mean_log_variance(), spread=1, count=3)

    cdef void run(self) noexcept nogil:
        cdef bint is_open = False
        if self.state.is_tuning:
            fit_slab(self.noise_slab, self.state.mean_log_variance())
        self.schedule.begin()
        cdef double noise_chance = NOISE_SHARE * self.schedule.noisiness()
        while self.schedule.next_group():
            if is_open:
                self.margin.close()
            self.margin.open(self.schedule.group, self.schedule.size, self.schedule.is_resident)
            is_open = True
            self.visit_each()
            for _ in range(self.schedule.revisits()):
                self.revisit(noise_chance)

    cdef void visit_each(self) noexcept nogil:
        """Most roots that are off get no offer, and cost nothing."""
        cdef int i, j, count = 0
        for i in range(self.schedule.fresh):
            j = self.schedule.group[i]
            if self.roots.gets_offer(j):
                self.offers[count] = self.roots.offer_size(j, True)
                count += 1
        for i in range(0, count - 1, 2):
            self.visit_pair(self.offers[i], self.offers[i + 1])
        if count % 2:
            self.visit_with_level(self.offers[count - 1])

    cdef void revisit(self, double noise_chance) noexcept nogil:
        cdef int j = self.schedule.draw_slow(-1), other = self.schedule.draw_slow(j)
        cdef Offer offer = self.roots.offer_size(j, False)
        if self.noise.has_free_level and uniform(self.state.bits) < noise_chance:
            self.visit_with_noise(offer)
        elif other < 0 or uniform(self.state.bits) < LEVEL_SHARE * (1 - self.roots.share[j]):
            self.visit_with_level(offer)
        else:
            self.visit_pair(offer, self.roots.offer_size(other, False))

    cdef void visit_pair(self, Offer first, Offer second) noexcept nogil:
        self.margin.admit(first)
        self.margin.admit(second)
        cdef int lane = self.decide(self.pair_tally, first.log_ratio, second.log_ratio, 0)
        if lane & 1:
            self.take(first)
        if lane & 2:
            self.take(second)
        self.margin.dismiss(lane)

    cdef void visit_with_level(self, Offer offer) noexcept nogil:
        cdef double log_tau2 = 0, log_ratio = -INFINITY
        cdef Offer second
        self.margin.admit(offer)
        if self.levels.prior.has_local_variances:
            second = self.levels.offer_variance(offer.j)
            if self.margin.vary_level(second.size.log_variance):
                log_tau2, log_ratio = second.size.log_variance, second.log_ratio
        cdef int lane = self.decide(self.level_tally, offer.log_ratio, log_ratio, 0)
        if lane & 1:
            self.take(offer)
        if lane & 2:
            self.state.level.log_variance[offer.j] = log_tau2
        self.margin.dismiss(lane)

    cdef void visit_with_noise(self, Offer offer) noexcept nogil:
        cdef double present = self.state.mean_log_variance()
        cdef double shift = draw_slab(self.state, self.noise_slab) - present
        cdef double log_ratio = log(
            slab_density(self.noise_slab, present) / slab_density(self.noise_slab, present + shift)
        )
        log_ratio += self.noise.log_level_density(shift) - self.noise.log_level_density(0)
        self.margin.admit(offer)
        cdef int lane = self.decide(self.noise_tally, offer.log_ratio, log_ratio, shift)
        if lane & 1:
            self.take(offer)
        if lane & 2:
            self.noise.shift_level(shift)
        self.margin.dismiss(lane)

    cdef int decide(self, double* tally, double first, double second, double shift) noexcept nogil:
        """The chosen lane, whose two bits say which offers are taken."""
        cdef double weights[4]
        self.margin.weigh(shift, weights)
        weights[1] += first
        weights[2] += second
        weights[3] += first + second
        return choose(self.state, tally, weights)

    cdef void take(self, Offer offer) noexcept nogil:
        self.state.root.log_variance[offer.j] = offer.size.log_variance
        assign(&self.state.root, offer.j, offer.size.log_square, offer.sign)
