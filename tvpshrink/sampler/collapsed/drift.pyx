"""Which coefficients drift and by how much, and the level of the noise, with paths integrated out."""

from libc.math cimport INFINITY

from tvpshrink.sampler.collapsed.guide cimport Guide, Switch, is_on
from tvpshrink.sampler.collapsed.margin cimport Margin, Version
from tvpshrink.sampler.collapsed.pairing cimport Pairing
from tvpshrink.sampler.core.moves cimport Slab, choose, draw_slab, fit_slab, log_slab_density
from tvpshrink.sampler.core.state cimport Step, assign
from tvpshrink.sampler.core.variates cimport random_sign, uniform
from tvpshrink.sampler.noise.base cimport Noise
from tvpshrink.sampler.priors.shrinkage cimport Size, size_of

import os
cdef double GROUP_LOAD = float(os.environ.get("LOAD", 6))  # the roots that are on in a group, on average; a visit costs its square
cdef int ROUNDS = int(os.environ.get("ROUNDS", 1))
cdef int TAUS = int(os.environ.get("TAUS", 0))
cdef int ANCHORS = int(os.environ.get("ANCHORS", 2))
cdef int REFINE = int(os.environ.get("REFINE", 1))


cdef class Drift(Step):
    """Visits the roots, group by group. The strongest, the anchors, belong to every group.

    The last group is left open: `Selection` must follow, which integrates out all that it does.
    """

    cdef Margin margin
    cdef Guide roots
    cdef Pairing pairing
    cdef Noise noise
    cdef Slab* noise_slab
    cdef int* group
    cdef int anchors[8]
    cdef int anchor_count
    cdef double* switch_tally
    cdef double* size_tally
    cdef double* noise_tally
    cdef double* trade_tally

    def __init__(self, Margin margin, Pairing pairing, Noise noise):
        super().__init__(margin.state)
        self.margin, self.roots, self.pairing, self.noise = margin, margin.roots, pairing, noise
        self.group = self.state.memory.indices(self.state.root.count)
        self.noise_slab = <Slab*>self.state.memory.parameter("noise_slab", 3)
        self.switch_tally = self.state.memory.tally("theta_switch")
        self.size_tally = self.state.memory.tally("theta_size")
        self.noise_tally = self.state.memory.tally("noise_level")
        self.trade_tally = self.state.memory.tally("theta_tau_switch")

    def start(self):
        self.noise_slab[0] = Slab(centre=self.state.mean_log_variance(), spread=1, count=3)

    cdef void run(self) noexcept nogil:
        cdef int i, first = 0, stop, size, count = self.state.root.count
        cdef const int* order = self.pairing.shuffle(count)
        self.choose_anchors()
        while first < count:
            if first:
                self.margin.close()
            stop = self.end_of_group(order, first)
            size = self.gather(order + first, stop - first)
            self.margin.open(self.group, size)
            for i in range(first, stop, 2):
                self.switch_pair(order[i], order[i + 1] if i + 1 < stop else self.partner(order[i], size))
            for _ in range(ROUNDS - 1):
                if stop - first == count:
                    order = self.pairing.shuffle(count)
                    for i in range(first, stop - 1, 2):
                        self.switch_pair(order[i], order[i + 1])
            for i in range(first, stop):
                if TAUS and self.roots.share[order[i]] > 0.01 * TAUS:
                    self.trade(order[i])
            for _ in range(REFINE):
                for i in range(first, stop):
                    if is_on(self.roots, order[i]):
                        self.resize(order[i])
            first = stop
        if self.noise.has_free_level:
            self.shift_noise()

    cdef void choose_anchors(self) noexcept nogil:
        cdef int j, best
        cdef double strength, most
        self.anchor_count = 0
        while self.anchor_count < ANCHORS:
            best, most = -1, 2
            for j in range(self.state.root.count):
                strength = self.roots.share[j] * self.roots.slabs[j].centre
                if strength > most and not contains(self.anchors, self.anchor_count, j):
                    best, most = j, strength
            if best < 0:
                return
            self.anchors[self.anchor_count] = best
            self.anchor_count += 1

    cdef int end_of_group(self, const int* order, int first) noexcept nogil:
        """Split what is left evenly among as few groups as the load allows."""
        cdef int i, stop = first, count = self.state.root.count
        cdef double left = 0, load = 0
        for i in range(first, count):
            left += self.roots.share[order[i]]
        if left <= GROUP_LOAD + 1:
            return count
        left /= <int>(left / GROUP_LOAD) + 1
        while stop < count and (load < left or stop % 2):
            load += self.roots.share[order[stop]]
            stop += 1
        return stop

    cdef int gather(self, const int* visited, int count) noexcept nogil:
        cdef int i, size = count
        for i in range(count):
            self.group[i] = visited[i]
        for i in range(self.anchor_count):
            if not contains(visited, count, self.anchors[i]):
                self.group[size] = self.anchors[i]
                size += 1
        return size

    cdef int partner(self, int j, int size) noexcept nogil:
        """Another of the group, or -1."""
        if size == 1:
            return -1
        cdef int other = self.group[<int>(uniform(self.state.bits) * (size - 1))]
        return other if other != j else self.group[size - 1]

    cdef void switch_pair(self, int first, int second) noexcept nogil:
        """Choose among switching neither root, either or both. Both is a swap if just one is on."""
        cdef int guest, lane, j, guests = 1 if second < 0 else 2
        cdef double weights[4]
        cdef double signs[2]
        cdef Switch switches[2]
        cdef Version present, switched
        switches[1].log_ratio = -INFINITY
        for guest in range(guests):
            j = second if guest else first
            switches[guest], signs[guest] = self.roots.switch_size(j), random_sign(self.state.bits)
            present = self.margin.version(j)
            switched = Version(switches[guest].size.log_square, signs[guest], present.log_tau2)
            self.margin.admit(j, True)
            for lane in range(4):
                self.margin.propose(guest, lane, switched if lane >> guest & 1 else present)
        self.margin.weigh(NULL, weights)
        weights[1] += switches[0].log_ratio
        weights[2] += switches[1].log_ratio
        weights[3] += switches[0].log_ratio + switches[1].log_ratio
        lane = choose(self.state, self.switch_tally, weights)
        for guest in range(guests):
            if lane >> guest & 1:
                self.take(second if guest else first, switches[guest].size, signs[guest])
        self.margin.dismiss(lane)

    cdef void trade(self, int j) noexcept nogil:
        cdef Version present = self.margin.version(j), version
        if not self.margin.levels.prior.has_local_variances or not self.margin.integrates_level(j, present.log_tau2):
            return
        cdef int lane
        cdef double weights[4]
        cdef Switch a = self.roots.switch_size(j), b = self.margin.levels.switch_variance(j)
        cdef double sign = random_sign(self.state.bits)
        if not self.margin.integrates_level(j, b.size.log_variance):
            b.log_ratio = -INFINITY
        self.margin.admit(j, True)
        for lane in range(4):
            version = present
            if lane & 1:
                version.log_theta, version.sign = a.size.log_square, sign
            if lane & 2:
                version.log_tau2 = b.size.log_variance
            self.margin.propose(0, lane, version)
        self.margin.weigh(NULL, weights)
        weights[1] += a.log_ratio
        weights[2] += b.log_ratio
        weights[3] += a.log_ratio + b.log_ratio
        lane = choose(self.state, self.trade_tally, weights)
        if lane & 1:
            self.take(j, a.size, sign)
        if lane & 2:
            self.state.level.log_variance[j] = b.size.log_variance
        self.margin.dismiss(lane)

    cdef void resize(self, int j) noexcept nogil:
        """Choose among the present size of a root that is on and three from its slab."""
        cdef int lane
        cdef double weights[4]
        cdef Size sizes[4]
        cdef const Slab* slab = &self.roots.slabs[j]
        cdef double excess, threshold = self.roots.threshold[j]
        cdef Version version = self.margin.version(j)
        sizes[0] = size_of(&self.state.root, j)
        self.margin.admit(j, False)
        for lane in range(4):
            if lane:
                version.log_theta = threshold + draw_slab(self.state, slab)
                sizes[lane] = self.roots.prior.resize(sizes[0], version.log_theta)
            self.margin.propose(0, lane, version)
        self.margin.weigh(NULL, weights)
        for lane in range(4):
            excess = sizes[lane].log_square - threshold
            weights[lane] += self.roots.prior.log_size_density(sizes[lane])
            weights[lane] -= log_slab_density(slab, excess) if excess > 0 else INFINITY
        lane = choose(self.state, self.size_tally, weights)
        self.take(j, sizes[lane], version.sign)
        self.margin.dismiss(lane)

    cdef void shift_noise(self) noexcept nogil:
        """Choose among the present mean log variance of the errors and three from its slab."""
        cdef int lane
        cdef double weights[4]
        cdef double shifts[4]
        cdef double present = self.state.mean_log_variance()
        if self.state.is_tuning:
            fit_slab(self.noise_slab, present)
        if self.margin.count == 0:
            return
        for lane in range(4):
            shifts[lane] = draw_slab(self.state, self.noise_slab) - present if lane else 0
        self.margin.weigh(shifts, weights)
        for lane in range(4):
            weights[lane] += self.noise.log_level_density(shifts[lane])
            weights[lane] -= log_slab_density(self.noise_slab, present + shifts[lane])
        self.noise.shift_level(shifts[choose(self.state, self.noise_tally, weights)])

    cdef void take(self, int j, Size size, double sign) noexcept nogil:
        self.state.root.log_variance[j] = size.log_variance
        assign(&self.state.root, j, size.log_square, sign)


cdef bint contains(const int* items, int count, int item) noexcept nogil:
    cdef int i
    for i in range(count):
        if items[i] == item:
            return True
    return False
