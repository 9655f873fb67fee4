"""Which coefficients the data can see, and proposals to change that."""

from libc.math cimport exp, fabs, log

from tvpshrink.sampler.core.moves cimport draw_slab, fit_slab, learning_rate, slab_density
from tvpshrink.sampler.core.state cimport State, assign
from tvpshrink.sampler.core.variates cimport random_sign, uniform
from tvpshrink.sampler.priors.shrinkage cimport size_of

cdef double VISIBLE = 1.5  # a variance times its information, at the threshold


cdef class Guide(Step):
    """A root is on when log theta_j is above its threshold, and a level when log tau2_j is.

    Any thresholds give the same posterior. `run` tunes them, with the share of sweeps in which each
    coefficient is on and a slab for how far above its threshold it then lies.
    """

    def __init__(self, State state, str role, Shrinkage prior):
        super().__init__(state)
        self.prior = prior
        self.block = &state.level if role == "level" else &state.root
        self.position = self.block.log_variance if role == "level" else self.block.log_square
        cdef int count = self.block.count
        self.threshold = state.memory.parameter(f"{role}.threshold", count)
        self.threshold_count = state.memory.parameter(f"{role}.threshold_count", count)
        self.slabs = <Slab*>state.memory.parameter(f"{role}.slabs", 3 * count)
        self.share = state.memory.parameter(f"{role}.share", count)
        self.count = state.memory.parameter(f"{role}.count", 1)
        self.information = state.memory.scratch(count)

    def start(self):
        cdef int j
        cdef double information, variance = exp(self.state.mean_log_variance())
        for j in range(self.block.count):
            information = (self.state.energy[j] or 1) / variance
            if self.block == &self.state.root:
                information *= self.state.periods / 10.0
            self.threshold[j] = log(VISIBLE / information)
            self.slabs[j] = Slab(centre=2, spread=1.5, count=10)
            self.share[j] = 1

    cdef void run(self) noexcept nogil:
        """Learn from `information`, which is positive where this sweep has measured it."""
        if not self.state.is_tuning:
            return
        cdef int j
        cdef double shift, rate = learning_rate(self.count)
        for j in range(self.block.count):
            self.share[j] += rate * (is_on(self, j) - self.share[j])
            if is_on(self, j):
                fit_slab(&self.slabs[j], self.position[j] - self.threshold[j])
            if self.information[j] > 0:
                shift = log(VISIBLE / self.information[j]) - self.threshold[j]
                shift *= learning_rate(&self.threshold_count[j])
                self.threshold[j] += shift
                if self.block == &self.state.root:  # the slab stays where the draws were
                    self.slabs[j].centre -= self.share[j] * shift
            self.information[j] = 0

    cdef bint gets_offer(self, int j) noexcept nogil:
        """Ration the offers: always one for a root that is on, and sometimes if it is off."""
        return is_on(self, j) or uniform(self.state.bits) < self.chance_of_offer(j)

    cdef Offer offer_size(self, int j, bint is_rationed) noexcept nogil:
        """A new size for a root."""
        cdef Size size = self.prior.size_at(self.draw_position(j))
        cdef double log_ratio = self.prior.log_size_density(size)
        log_ratio -= self.prior.log_size_density(size_of(self.block, j))
        cdef int turned_off = is_on(self, j) - (size.log_square > self.threshold[j])
        if is_rationed and turned_off:
            log_ratio += turned_off * log(self.chance_of_offer(j))
        log_ratio += self.log_return(j, size.log_square)
        return Offer(j, size, random_sign(self.state.bits), log_ratio)

    cdef Offer offer_variance(self, int j) noexcept nogil:
        """A new prior variance for a level that is integrated out."""
        cdef double there = self.draw_position(j)
        cdef double log_ratio = self.prior.log_variance_density(there)
        log_ratio -= self.prior.log_variance_density(self.position[j])
        return Offer(j, Size(0, there), 0, log_ratio + self.log_return(j, there))

    cdef Offer resized(self, int j, double log_square) noexcept nogil:
        """A root at another size, with its score and sign. The ratio is its prior density alone."""
        cdef Size size = self.prior.resize(size_of(self.block, j), log_square)
        return Offer(j, size, self.block.sign[j], self.prior.log_size_density(size))

    cdef void take(self, Offer offer) noexcept nogil:
        """Give a root the offered size."""
        self.block.log_variance[offer.j] = offer.size.log_variance
        assign(self.block, offer.j, offer.size.log_square, offer.sign)

    cdef double draw_position(self, int j) noexcept nogil:
        """One that is off is always offered its slab, and one that is on sometimes the spike."""
        if is_on(self, j) and uniform(self.state.bits) < self.chance_to_leave(j):
            return self.threshold[j] + log(uniform(self.state.bits)) / self.prior.spike_rate()
        return self.threshold[j] + fabs(draw_slab(self.state, &self.slabs[j]))

    cdef double chance_of_offer(self, int j) noexcept nogil:
        return min(0.2 + 4 * self.share[j], 1)

    cdef double chance_to_leave(self, int j) noexcept nogil:
        """A root that is mostly on has more use for a new size within its slab."""
        return min(0.05 + 2 * (1 - self.share[j]), 0.75)

    cdef double log_return(self, int j, double there) noexcept nogil:
        """The log density of offering the way back, over that of the way there."""
        cdef double here = self.position[j] - self.threshold[j]
        there -= self.threshold[j]
        return self.log_offer_density(j, there, here) - self.log_offer_density(j, here, there)

    cdef double log_offer_density(self, int j, double start, double end) noexcept nogil:
        """Both are measured from the threshold."""
        cdef double rate, leaves = self.chance_to_leave(j) if start > 0 else 0
        if end > 0:
            return log((1 - leaves) * (
                slab_density(&self.slabs[j], end) + slab_density(&self.slabs[j], -end)
            ))
        rate = self.prior.spike_rate()
        return log(leaves * rate) + rate * end
