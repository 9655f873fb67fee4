"""The likelihood with the levels and paths of a group's drifting coefficients integrated out."""

from libc.math cimport exp, sqrt

from tvpshrink.sampler.collapsed.guide cimport is_on
from tvpshrink.sampler.core.state cimport assign_score, path, regressor
from tvpshrink.sampler.core.variates cimport normal
from tvpshrink.sampler.kernels.series cimport series_add_term, series_multiply


cdef extern from "lanes.h" nogil:
    ctypedef struct lanes_t:
        int periods, count
        const double** x
        double* theta
        double* start
        const double* y
        double* offset[2]
        double factor[2][4]
        const double* variance
        double scale[4]
        double* mean
        double* covariance
        double* work

    void lanes_likelihood(const lanes_t* lanes, double* out)

cdef double DIFFUSE = 21  # a log tau2 this far above its threshold costs the filter 9 digits
cdef double UNSEEN = 1e-100  # a prior deviation below this leaves the posterior equal to the prior


cdef class Margin:
    """Weighs an offer to each of two guests at once: neither taken, either or both.

    The members are the group's roots that are on, whose levels and paths are integrated out, and
    its residents, whose levels are. All else is taken as known, and `rest` is y less that. A
    guest's level is integrated out in every lane, and its path in those where it is on. What is
    integrated out means nothing in the state until it is drawn again.
    """

    def __init__(self, Guide levels, Guide roots, Smoother smoother):
        cdef State state = roots.state
        cdef Py_ssize_t most = state.root.count
        cdef lanes_t* k = <lanes_t*>state.memory.scratch(sizeof(lanes_t))
        self.state, self.levels, self.roots, self.smoother = state, levels, roots, smoother
        self.kernel = k
        self.rest = state.memory.scratch(state.stride)
        self.members = state.memory.indices(most)
        k.periods, k.y, k.variance = state.periods, self.rest, state.variance
        k.x = <const double**>state.memory.scratch(most)
        k.theta = state.memory.scratch(4 * most)
        k.start = state.memory.scratch(4 * most)
        k.offset[0] = state.memory.scratch(state.stride)
        k.offset[1] = state.memory.scratch(state.stride)
        k.mean = state.memory.scratch(4 * most)
        k.covariance = state.memory.scratch(2 * most * (most + 1))
        k.work = state.memory.scratch(8 * most)

    cdef void open(self, const int* group, int size, const int* is_resident) noexcept nogil:
        cdef int i
        self.state.subtract_fit(self.rest)
        self.count, self.is_resident = 0, is_resident
        for i in range(size):
            if self.is_member(group[i]):
                self.add_term(group[i], 1, is_on(self.roots, group[i]))
                self.members[self.count] = group[i]
                self.count += 1

    cdef void admit(self, Offer offer) noexcept nogil:
        """Make a root the next guest. It has the offered size in the lanes with the guest's bit."""
        cdef lanes_t* k = <lanes_t*>self.kernel
        cdef int i = 0, lane, j = offer.j, guest = self.guest_count
        cdef double roots[2]
        cdef double thetas[4]
        cdef bint are_on[2]
        roots[:] = [self.state.root.value[j], offer.sign * exp(offer.size.log_square / 2)]
        are_on[:] = [is_on(self.roots, j), offer.size.log_square > self.roots.threshold[j]]
        if self.is_member(j):
            while self.members[i] != j:
                i += 1
            self.count -= 1
            self.members[i] = self.members[self.count]
        if not are_on[0]:
            self.add_term(j, not self.is_resident[j], 1)
        elif not are_on[1]:
            self.smoother.draw_from_prior(j)
        if not (are_on[0] and are_on[1]):
            series_multiply(
                self.state.stride, regressor(self.state, j), path(self.state, j), k.offset[guest]
            )
        for lane in range(4):
            i = lane >> guest & 1
            thetas[lane] = roots[i] ** 2 if are_on[i] else 0
            k.factor[guest][lane] = 0 if are_on[i] else roots[i]
        self.fill(guest, j, thetas)
        self.guests[guest] = j
        self.guest_count += 1

    cdef bint vary_level(self, double log_tau2) noexcept nogil:
        """Give a lone guest another tau2 in the second bit's lanes, unless either is diffuse."""
        cdef lanes_t* k = <lanes_t*>self.kernel
        cdef int lane, j = self.guests[0]
        if not (self.integrates_level(j) and log_tau2 < self.levels.threshold[j] + DIFFUSE):
            return False
        for lane in range(2, 4):
            k.start[lane] = exp(log_tau2) + k.theta[lane] * self.state.p0[j]
        return True

    cdef void weigh(self, double shift, double* out) noexcept nogil:
        """The four log likelihoods, where the second bit also shifts the log error variances."""
        cdef lanes_t* k = <lanes_t*>self.kernel
        cdef int i, j, lane
        cdef double thetas[4]
        for i in range(self.count):
            j = self.members[i]
            for lane in range(4):
                thetas[lane] = self.state.root.value[j] ** 2 * is_on(self.roots, j)
            self.fill(self.guest_count + i, j, thetas)
        for lane in range(4):
            k.scale[lane] = exp(shift) if lane & 2 else 1
            for i in range(self.guest_count, 2):
                k.factor[i][lane] = 0
        k.count = self.guest_count + self.count
        lanes_likelihood(k, out)
        for lane in range(2, 4):  # the kernel has counted the unobserved periods too
            out[lane] += (self.state.periods - self.state.observations) * shift / 2

    cdef void dismiss(self, int lane) noexcept nogil:
        """End a visit, once the state holds the variances of `lane`."""
        cdef int guest, j
        self.draw_levels(lane)
        for guest in range(self.guest_count):
            j = self.guests[guest]
            if self.is_member(j):
                self.members[self.count] = j
                self.count += 1
            if not is_on(self.roots, j):
                self.add_term(j, self.is_resident[j] - 1, -1)
        self.guest_count = 0

    cdef void close(self) noexcept nogil:
        """Draw all that was integrated out, in a group without residents."""
        cdef int i, j
        self.smoother.begin(self.rest)
        for i in range(self.count):
            j = self.members[i]
            self.smoother.add(j, self.integrates_level(j))
        self.smoother.finish()

    cdef bint integrates_level(self, int j) noexcept nogil:
        """A level with a diffuse prior is taken as known, which spares the filter cancellation."""
        return self.state.level.log_variance[j] < self.levels.threshold[j] + DIFFUSE

    cdef void fill(self, int position, int j, const double* thetas) noexcept nogil:
        cdef lanes_t* k = <lanes_t*>self.kernel
        cdef int lane
        cdef double tau2 = exp(self.state.level.log_variance[j]) if self.integrates_level(j) else 0
        k.x[position] = regressor(self.state, j)
        for lane in range(4):
            k.theta[4 * position + lane] = thetas[lane]
            k.start[4 * position + lane] = tau2 + thetas[lane] * self.state.p0[j]

    cdef bint is_member(self, int j) noexcept nogil:
        return is_on(self.roots, j) or self.is_resident[j]

    cdef void add_term(self, int j, double level, double drift) noexcept nogil:
        """Add multiples of the two parts of a coefficient's fit to `rest`."""
        series_add_term(
            self.state.stride, regressor(self.state, j),
            level * self.state.level.value[j] * self.integrates_level(j),
            drift * self.state.root.value[j], path(self.state, j), self.rest
        )

    cdef void draw_levels(self, int lane) noexcept nogil:
        """The state of a guest that is off is just its level, so the filter has left its law."""
        cdef lanes_t* k = <lanes_t*>self.kernel
        cdef int guest, j
        cdef double deviation, noise, spread, mean, shared = 0, link = 0
        for guest in range(self.guest_count):
            j = self.guests[guest]
            if self.is_member(j) or not self.integrates_level(j):
                continue
            deviation = exp(self.state.level.log_variance[j] / 2)
            noise = normal(self.state.bits)
            if deviation < UNSEEN:
                assign_score(&self.state.level, j, noise)
                continue
            mean = k.mean[4 * guest + lane] + link * shared
            spread = sqrt(k.covariance[8 * guest + lane] - link * link)
            assign_score(&self.state.level, j, (mean + spread * noise) / deviation)
            if guest + 1 < self.guest_count:
                shared, link = noise, k.covariance[4 + lane] / spread
