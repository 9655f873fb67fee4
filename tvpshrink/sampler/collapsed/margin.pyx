"""The likelihood with the level and path of every drifting coefficient of a group integrated out."""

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
    """Weighs four versions of the variances of up to two guests at once.

    The members are the group's roots that are on. All else is taken as known, and `rest` is y less
    that. A guest's level is integrated out in every version, and its path in those where it is on.
    Between `open` and `close`, the state's levels and paths of the members mean nothing.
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
        k.work = state.memory.scratch(4 * most)

    cdef bint integrates_level(self, int j, double log_tau2) noexcept nogil:
        """A level with a diffuse prior is taken as known, which spares the filter cancellation."""
        return log_tau2 < self.levels.threshold[j] + DIFFUSE

    cdef Version version(self, int j) noexcept nogil:
        return Version(
            self.state.root.log_square[j], self.state.root.sign[j], self.state.level.log_variance[j]
        )

    cdef void open(self, const int* group, int size) noexcept nogil:
        cdef int i
        self.state.subtract_fit(self.rest)
        self.count = 0
        for i in range(size):
            if is_on(self.roots, group[i]):
                self.add_term(group[i], 1)
                self.members[self.count] = group[i]
                self.count += 1

    cdef void admit(self, int j, bint may_turn_off) noexcept nogil:
        """Make j a guest, at its present variances in every lane."""
        cdef int i = 0, lane, guest = self.guest_count
        if is_on(self.roots, j):
            while self.members[i] != j:
                i += 1
            self.count -= 1
            self.members[i] = self.members[self.count]
            if may_turn_off:
                self.smoother.draw_from_prior(j)
        else:
            self.add_term(j, 1)
        if may_turn_off:
            series_multiply(
                self.state.stride, regressor(self.state, j), path(self.state, j),
                (<lanes_t*>self.kernel).offset[guest]
            )
        self.guests[guest] = j
        self.guest_count += 1

    cdef void propose(self, int guest, int lane, Version version) noexcept nogil:
        cdef lanes_t* k = <lanes_t*>self.kernel
        cdef int j = self.guests[guest]
        self.fill(guest, lane, j, version)
        k.factor[guest][lane] = 0
        if not version.log_theta > self.roots.threshold[j]:
            k.factor[guest][lane] = version.sign * exp(version.log_theta / 2)

    cdef void weigh(self, const double* shifts, double* out) noexcept nogil:
        """The four log likelihoods, after `shifts`, unless NULL, of the log error variances."""
        cdef lanes_t* k = <lanes_t*>self.kernel
        cdef int i, j, lane, position
        for i in range(self.count):
            j, position = self.members[i], self.guest_count + i
            self.fill(position, 0, j, self.version(j))
            for lane in range(1, 4):
                k.theta[4 * position + lane] = k.theta[4 * position]
                k.start[4 * position + lane] = k.start[4 * position]
        for lane in range(4):
            k.scale[lane] = exp(shifts[lane]) if shifts else 1
            for i in range(self.guest_count, 2):
                k.factor[i][lane] = 0
        k.count = self.guest_count + self.count
        lanes_likelihood(k, out)
        for lane in range(4 if shifts else 0):  # the kernel has counted the unobserved periods too
            out[lane] += (self.state.periods - self.state.observations) * shifts[lane] / 2

    cdef void dismiss(self, int lane) noexcept nogil:
        """End a visit, once the state holds the variances of `lane`."""
        cdef int guest, j
        self.draw_levels(lane)
        for guest in range(self.guest_count):
            j = self.guests[guest]
            if is_on(self.roots, j):
                self.members[self.count] = j
                self.count += 1
            else:
                self.add_term(j, -1)
        self.guest_count = 0

    cdef void close(self) noexcept nogil:
        """Draw all that was integrated out."""
        cdef int i, j
        self.smoother.begin(self.rest)
        for i in range(self.count):
            j = self.members[i]
            self.smoother.add(j, self.integrates_level(j, self.state.level.log_variance[j]))
        self.smoother.finish()

    cdef void fill(self, int position, int lane, int j, Version version) noexcept nogil:
        cdef lanes_t* k = <lanes_t*>self.kernel
        cdef double theta = 0, tau2 = 0
        if version.log_theta > self.roots.threshold[j]:
            theta = exp(version.log_theta)
        if self.integrates_level(j, version.log_tau2):
            tau2 = exp(version.log_tau2)
        k.x[position] = regressor(self.state, j)
        k.theta[4 * position + lane] = theta
        k.start[4 * position + lane] = tau2 + theta * self.state.p0[j]

    cdef void add_term(self, int j, double sign) noexcept nogil:
        cdef double level = 0
        if self.integrates_level(j, self.state.level.log_variance[j]):
            level = self.state.level.value[j]
        series_add_term(
            self.state.stride, regressor(self.state, j), sign * level,
            sign * self.state.root.value[j], path(self.state, j), self.rest
        )

    cdef void draw_levels(self, int lane) noexcept nogil:
        """The state of a guest that is off is just its level, so the filter has left its law."""
        cdef lanes_t* k = <lanes_t*>self.kernel
        cdef int guest, j
        cdef double deviation, noise, spread, mean, shared = 0, link = 0
        for guest in range(self.guest_count):
            j = self.guests[guest]
            if is_on(self.roots, j) or not self.integrates_level(j, self.version(j).log_tau2):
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
