"""The four ways to move one or two roots of an open margin."""

from libc.math cimport INFINITY, log

from tvpshrink.sampler.collapsed.guests cimport MOST_PASSES
from tvpshrink.sampler.collapsed.strata cimport stratify
from tvpshrink.sampler.core.moves cimport (
    choose, choose_opposite, draw_slab, fit_slab, slab_density
)
from tvpshrink.sampler.core.variates cimport log_add

cdef Slab ODDS = Slab(centre=0, spread=6, count=0)  # wide, as either root may end deep in the spike


cdef class Visits:
    """Each weighs a few states, among them the present one, and moves to one of them."""

    def __init__(self, Margin margin, Noise noise):
        self.state, self.margin, self.roots, self.noise = margin.state, margin, margin.roots, noise
        self.noise_slab = <Slab*>self.state.memory.parameter("noise_slab", 3)
        self.mirror_tally = self.state.memory.tally("theta_mirror")
        self.trade_tally = self.state.memory.tally("theta_trade")
        self.pair_tally = self.state.memory.tally("theta_pair")
        self.noise_tally = self.state.memory.tally("theta_with_noise")

    def start(self):
        self.noise_slab[0] = Slab(centre=self.state.mean_log_variance(), spread=1, count=3)

    cdef void learn(self) noexcept nogil:
        fit_slab(self.noise_slab, self.state.mean_log_variance())

    cdef void mirror(self, int j, int passes) noexcept nogil:
        """Weigh four sizes a pass, and go from a small one to a large one or back."""
        cdef double positions[4 * MOST_PASSES]
        cdef double logs[4 * MOST_PASSES]
        cdef double weights[4 * MOST_PASSES]
        cdef Offer sizes[4 * MOST_PASSES]
        cdef int i, count = 4 * passes, present = stratify(self.roots, j, count, positions, logs)
        for i in range(count):
            sizes[i] = self.roots.resized(j, positions[i])
        self.margin.admit(j, count, sizes)
        for i in range(passes):
            self.margin.vary_root(sizes + 4 * i)
            self.margin.weigh(i, 0, weights + 4 * i)
        for i in range(count):
            weights[i] += sizes[i].log_ratio - logs[i]
        i = choose_opposite(self.state, self.mirror_tally, count, weights, present)
        self.roots.take(sizes[i])
        self.margin.dismiss(i // 4, i % 4)

    cdef void trade(self, int first, int second) noexcept nogil:
        """Share out anew the sum of two thetas, each in units of its threshold.

        The lanes have the present log odds of the two, those reversed, a draw, and that reversed.
        """
        cdef int i, lane
        cdef int pair[2]
        cdef double heights[2]
        cdef double odds[4]
        cdef double weights[4]
        cdef Offer sizes[2][4]
        pair[:] = [first, second]
        for i in range(2):
            heights[i] = self.roots.position[pair[i]] - self.roots.threshold[pair[i]]
        odds[0], odds[2] = heights[0] - heights[1], draw_slab(self.state, &ODDS)
        odds[1], odds[3] = -odds[0], -odds[2]
        cdef double total = log_add(heights[0], heights[1])
        for i in range(2):
            sizes[i][0] = self.roots.resized(pair[i], self.roots.position[pair[i]])
            for lane in range(1, 4):
                sizes[i][lane] = self.roots.resized(
                    pair[i], self.roots.threshold[pair[i]] + total - log_add(0, -odds[lane ^ i])
                )
            self.margin.admit(pair[i], 4, sizes[i])
            self.margin.vary_root(sizes[i])
        self.margin.weigh(0, 0, weights)
        for lane in range(4):
            weights[lane] += sizes[0][lane].log_ratio + sizes[1][lane].log_ratio
            weights[lane] -= log(slab_density(&ODDS, odds[lane]))
        lane = choose(self.state, self.trade_tally, weights)
        for i in range(2):
            self.roots.take(sizes[i][lane])
        self.margin.dismiss(0, lane)

    cdef void pair(self, Offer first, Offer second) noexcept nogil:
        """Take neither offer, either or both."""
        self.margin.admit_offer(first)
        self.margin.admit_offer(second)
        cdef int lane = self.decide(self.pair_tally, first.log_ratio, second.log_ratio, 0)
        if lane & 1:
            self.roots.take(first)
        if lane & 2:
            self.roots.take(second)
        self.margin.dismiss(0, lane)

    cdef void with_noise(self, Offer offer) noexcept nogil:
        """The second offer is of another level of the noise, unless that is fixed."""
        cdef double present, shift = 0, log_ratio = -INFINITY
        if self.noise.has_free_level:
            present = self.state.mean_log_variance()
            shift = draw_slab(self.state, self.noise_slab) - present
            log_ratio = log(slab_density(self.noise_slab, present))
            log_ratio -= log(slab_density(self.noise_slab, present + shift))
            log_ratio += self.noise.log_level_density(shift) - self.noise.log_level_density(0)
        self.margin.admit_offer(offer)
        cdef int lane = self.decide(self.noise_tally, offer.log_ratio, log_ratio, shift)
        if lane & 1:
            self.roots.take(offer)
        if lane & 2:
            self.noise.shift_level(shift)
        self.margin.dismiss(0, lane)

    cdef int decide(self, double* tally, double first, double second, double shift) noexcept nogil:
        """The chosen lane, whose two bits say which offers are taken."""
        cdef double weights[4]
        self.margin.weigh(0, shift, weights)
        weights[1] += first
        weights[2] += second
        weights[3] += first + second
        return choose(self.state, tally, weights)
