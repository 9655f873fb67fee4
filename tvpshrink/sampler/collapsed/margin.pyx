"""The likelihood with the levels and paths of a group's drifting coefficients integrated out."""

from libc.math cimport exp
from libc.string cimport memcpy

from tvpshrink.sampler.collapsed.guide cimport is_on, turns_on
from tvpshrink.sampler.core.memory cimport contains
from tvpshrink.sampler.core.state cimport path, regressor
from tvpshrink.sampler.kernels.series cimport series_multiply
from tvpshrink.sampler.priors.shrinkage cimport size_of


cdef extern from "lanes.h" nogil:
    ctypedef struct lanes_t:
        int periods, count, guests
        const double** x
        double* theta
        double* start
        const double* y
        double* offset[2]
        double factor[2][4]
        const double* variance
        double scale[4]
        double* work

    void lanes_likelihood(const lanes_t* lanes, double* out, double* gram)

cdef double DIFFUSE = 21  # a log tau2 this far above its threshold costs the filter 9 digits


cdef class Margin:
    """Weighs four versions of one or two guests at once, one in each lane.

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
        self.guests, self.kernel = Guests(levels), k
        self.rest = state.memory.scratch(state.stride)
        self.members = state.memory.indices(most)
        k.periods, k.y, k.variance = state.periods, self.rest, state.variance
        k.x = <const double**>state.memory.scratch(most)
        k.theta = state.memory.scratch(4 * most)
        k.start = state.memory.scratch(4 * most)
        k.offset[0] = state.memory.scratch(state.stride)
        k.offset[1] = state.memory.scratch(state.stride)
        k.work = state.memory.scratch(2 * most * (most + 11))

    cdef void open(self, const int* group, int size, const int* is_resident) noexcept nogil:
        cdef int i, j
        self.count, self.is_resident = 0, is_resident
        memcpy(self.rest, self.state.y, self.state.stride * sizeof(double))
        for j in range(self.state.level.count):
            if contains(group, size, j):
                self.state.subtract_term(j, self.known_level(j), self.known_root(j), self.rest)
            else:
                self.state.subtract_coefficient(j, self.rest)
        for i in range(size):
            if self.is_member(group[i]):
                self.members[self.count] = group[i]
                self.count += 1

    cdef void admit(self, int j, int count, const Offer* sizes) noexcept nogil:
        """Make a root the next guest, to be weighed at these sizes, among them the present one."""
        cdef lanes_t* k = <lanes_t*>self.kernel
        cdef int i
        cdef bint is_ever_off = False
        for i in range(count):
            is_ever_off |= not turns_on(self.roots, sizes[i])
        if self.is_member(j):
            i = 0
            while self.members[i] != j:
                i += 1
            self.count -= 1
            self.members[i] = self.members[self.count]
        self.state.subtract_term(j, 0, -self.known_root(j), self.rest)
        if is_ever_off:
            if is_on(self.roots, j):
                self.smoother.draw_from_prior(j)
            series_multiply(
                self.state.stride, regressor(self.state, j), path(self.state, j),
                k.offset[self.guests.count]
            )
        self.guests.admit(j, self.known_level(j))

    cdef void vary_root(self, const Offer* offers) noexcept nogil:
        """Give the last guest the size of one offer in each lane."""
        cdef lanes_t* k = <lanes_t*>self.kernel
        cdef int lane, guest = self.guests.count - 1
        cdef double root
        cdef double thetas[4]
        for lane in range(4):
            root = offers[lane].sign * exp(offers[lane].size.log_square / 2)
            if turns_on(self.roots, offers[lane]):
                thetas[lane], k.factor[guest][lane] = root * root, 0
            else:
                thetas[lane], k.factor[guest][lane] = 0, root
        self.fill(guest, offers[0].j, thetas, 0)

    cdef void admit_offer(self, Offer offer) noexcept nogil:
        """Admit a root that has the offered size in the lanes with the guest's bit."""
        cdef int lane, j = offer.j
        cdef Offer present = Offer(j, size_of(&self.state.root, j), self.state.root.sign[j], 0)
        cdef Offer offers[4]
        for lane in range(4):
            offers[lane] = offer if lane >> self.guests.count & 1 else present
        self.admit(j, 4, offers)
        self.vary_root(offers)

    cdef void weigh(self, int turn, double shift, double* out) noexcept nogil:
        """The four log likelihoods, where the second bit also shifts the log error variances.

        A visit may take several turns, with other sizes in each.
        """
        cdef lanes_t* k = <lanes_t*>self.kernel
        cdef int i, j, lane
        cdef double tau2
        cdef double thetas[4]
        k.guests, k.count = self.guests.count, self.guests.count + self.count
        for i in range(self.count):
            j = self.members[i]
            for lane in range(4):
                thetas[lane] = self.state.root.value[j] ** 2 * is_on(self.roots, j)
            tau2 = exp(self.state.level.log_variance[j]) if self.integrates_level(j) else 0
            self.fill(k.guests + i, j, thetas, tau2)
        for lane in range(4):
            k.scale[lane] = exp(shift) if lane & 2 else 1
            for i in range(k.guests, 2):
                k.factor[i][lane] = 0
        lanes_likelihood(k, out, self.guests.grams[turn])
        self.guests.integrate(turn, out)
        for lane in range(2, 4):  # the kernel has counted the unobserved periods too
            out[lane] += (self.state.periods - self.state.observations) * shift / 2

    cdef void dismiss(self, int turn, int lane) noexcept nogil:
        """End a visit, once the state holds the roots and the noise of that turn and lane."""
        cdef int guest, j
        self.guests.draw(turn, lane)
        for guest in range(self.guests.count):
            j = self.guests.members[guest]
            if self.is_member(j):
                self.members[self.count] = j
                self.count += 1
            self.state.subtract_term(
                j, self.known_level(j) - self.guests.taken[guest], self.known_root(j), self.rest
            )
        self.guests.count = 0

    cdef void close(self) noexcept nogil:
        """Draw all that was integrated out, in a group without residents."""
        cdef int i, j
        self.smoother.begin(self.rest)
        for i in range(self.count):
            j = self.members[i]
            self.smoother.add(j, self.integrates_level(j))
        self.smoother.finish()

    cdef bint is_member(self, int j) noexcept nogil:
        return is_on(self.roots, j) or self.is_resident[j]

    cdef bint integrates_level(self, int j) noexcept nogil:
        """A level with a diffuse prior is taken as known, which spares the filter cancellation."""
        cdef double height = self.state.level.log_variance[j] - self.levels.threshold[j]
        return self.is_member(j) and height < DIFFUSE

    cdef double known_level(self, int j) noexcept nogil:
        return 0 if self.integrates_level(j) else self.state.level.value[j]

    cdef double known_root(self, int j) noexcept nogil:
        return 0 if is_on(self.roots, j) else self.state.root.value[j]

    cdef void fill(self, int position, int j, const double* thetas, double tau2) noexcept nogil:
        cdef lanes_t* k = <lanes_t*>self.kernel
        cdef int lane
        k.x[position] = regressor(self.state, j)
        for lane in range(4):
            k.theta[4 * position + lane] = thetas[lane]
            k.start[4 * position + lane] = tau2 + thetas[lane] * self.state.p0[j]
