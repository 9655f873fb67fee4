"""The likelihood with the levels and paths of a subset's drifting coefficients integrated out."""

from libc.math cimport exp
from libc.string cimport memcpy

from tvpshrink.sampler.collapsed.proposal cimport is_on, turns_on
from tvpshrink.sampler.components.shrinkage.base cimport size_of
from tvpshrink.sampler.core.memory cimport contains
from tvpshrink.sampler.core.state cimport path, psi_of, regressor
from tvpshrink.sampler.kernels.series cimport series_multiply


cdef extern from "lanes.h" nogil:
    ctypedef struct lanes_t:
        int periods, count, visited
        const double** x
        double* theta
        const double** psi
        double* start
        const double* y
        double* offset[2]
        double factor[2][4]
        const double* variance
        double scale[4]
        double* work

    void lanes_likelihood(const lanes_t* lanes, double* out, double* gram)

cdef double DIFFUSE = 21  # a log tau2 this far above its threshold costs the filter 9 digits


cdef class MarginalLikelihood:
    """Evaluates four versions of one or two visited coefficients at once, one in each lane.

    Its members are the subset's coefficients whose root is on, with level and path integrated out,
    and its strong levels, with the level integrated out. All else is taken as known. A visited
    coefficient has its level integrated out in every lane, and its path in those where its root is
    on. What is integrated out means nothing in the state until it is drawn again.

    Call `open`; for each visit `visit` and `set_lanes`, `evaluate` and `end_visit`; and `close`.
    """

    def __init__(self, SpikeSlabProposal levels, SpikeSlabProposal roots, Smoother smoother):
        cdef State state = roots.state
        cdef Py_ssize_t most = state.root.count
        cdef lanes_t* k = <lanes_t*>state.memory.allocate(sizeof(lanes_t))
        self.state, self.levels, self.roots, self.smoother = state, levels, roots, smoother
        self.visited, self.kernel = VisitedLevels(levels), k
        self.rest = state.memory.scratch(state.stride)
        self.members = state.memory.indices(most)
        k.periods, k.y, k.variance = state.stride, self.rest, state.errors.variance
        k.x = <const double**>state.memory.allocate(most * sizeof(double*))
        k.theta = state.memory.scratch(4 * most)
        k.psi = NULL
        if state.psi != NULL:
            k.psi = <const double**>state.memory.allocate(most * sizeof(double*))
        k.start = state.memory.scratch(4 * most)
        k.offset[0] = state.memory.scratch(state.stride)
        k.offset[1] = state.memory.scratch(state.stride)
        k.work = state.memory.scratch(4 * (most + 3) * (most + 7))

    cdef void open(self, const int* subset, int size, const int* is_strong_level) noexcept nogil:
        """Begin on a subset of the roots. All levels and paths outside it must be current."""
        cdef int i, j
        self.count, self.is_strong_level = 0, is_strong_level
        memcpy(self.rest, self.state.y, self.state.stride * sizeof(double))
        for j in range(self.state.level.count):
            if contains(subset, size, j):
                self.state.subtract_term(j, self.known_level(j), self.known_root(j), self.rest)
            else:
                self.state.subtract_coefficient(j, self.rest)
        for i in range(size):
            if self.is_member(subset[i]):
                self.members[self.count] = subset[i]
                self.count += 1

    cdef void visit(self, int j, int count, const Candidate* candidates) noexcept nogil:
        """Add coefficient j to the visit, with all its candidates, among them the present size.

        A candidate that is off conditions on the path. If the root is now on, the path is
        integrated out, and so is first overwritten by a draw from its prior.
        """
        cdef lanes_t* k = <lanes_t*>self.kernel
        cdef int i
        cdef bint is_ever_off = False
        for i in range(count):
            is_ever_off |= not turns_on(self.roots, candidates[i])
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
                k.offset[self.visited.count]
            )
        self.visited.add(j, self.known_level(j))

    cdef void set_lanes(self, const Candidate* candidates) noexcept nogil:
        """Give the coefficient added last one of four candidates in each lane.

        A root that is on becomes the variance of a state, and one that is off the factor of the
        offset x_jt path_jt.
        """
        cdef lanes_t* k = <lanes_t*>self.kernel
        cdef int lane, slot = self.visited.count - 1
        cdef double root
        cdef double thetas[4]
        for lane in range(4):
            root = candidates[lane].sign * exp(candidates[lane].size.log_square / 2)
            if turns_on(self.roots, candidates[lane]):
                thetas[lane], k.factor[slot][lane] = root * root, 0
            else:
                thetas[lane], k.factor[slot][lane] = 0, root
        self.set_state(slot, candidates[0].j, thetas, 0)

    cdef void visit_with(self, Candidate candidate) noexcept nogil:
        """`visit` and `set_lanes` for one candidate.

        Lane k has the candidate of the coefficient in slot s if bit s of k is set, and else its
        present size.
        """
        cdef int lane, j = candidate.j
        cdef Candidate lanes[4]
        cdef Candidate present
        present = Candidate(j, size_of(&self.state.root, j), self.state.root.sign[j], 0)
        for lane in range(4):
            lanes[lane] = candidate if lane >> self.visited.count & 1 else present
        self.visit(j, 4, lanes)
        self.set_lanes(lanes)

    cdef void evaluate(self, int filter_pass, double shift, double* out) noexcept nogil:
        """Overwrite `out` by the four log likelihoods. Lanes 2 and 3 add `shift` to every h_t.

        A visit may make several passes, numbered from 0, with other candidates in each.
        """
        cdef lanes_t* k = <lanes_t*>self.kernel
        cdef int i, j, lane
        cdef double tau2
        cdef double thetas[4]
        k.visited, k.count = self.visited.count, self.visited.count + self.count
        for i in range(self.count):
            j = self.members[i]
            for lane in range(4):
                thetas[lane] = self.state.root.value[j] ** 2 * is_on(self.roots, j)
            tau2 = exp(self.state.level.log_prior_variance[j]) if self.integrates_level(j) else 0
            self.set_state(k.visited + i, j, thetas, tau2)
        for lane in range(4):
            k.scale[lane] = exp(shift) if lane & 2 else 1
            for i in range(k.visited, 2):
                k.factor[i][lane] = 0
        lanes_likelihood(k, out, self.visited.grams[filter_pass])
        self.visited.integrate(filter_pass, out)
        for lane in range(2, 4):  # the kernel has counted unobserved periods and the padding too
            out[lane] += (self.state.stride - self.state.observations) * shift / 2

    cdef void end_visit(self, int filter_pass, int lane) noexcept nogil:
        """Draw the visited levels and their tau2_j in the chosen pass and lane.

        The state must hold that lane's roots and error variance already.
        """
        cdef int slot, j
        cdef double level
        self.visited.draw(filter_pass, lane)
        for slot in range(self.visited.count):
            j = self.visited.coefficients[slot]
            if self.is_member(j):
                self.members[self.count] = j
                self.count += 1
            level = self.known_level(j) - self.visited.subtracted[slot]
            self.state.subtract_term(j, level, self.known_root(j), self.rest)
        self.visited.count = 0

    cdef void close(self) noexcept nogil:
        """Draw all that was integrated out. The subset must have no strong levels."""
        cdef int i, j
        self.smoother.begin(self.rest)
        for i in range(self.count):
            j = self.members[i]
            self.smoother.add(j, self.integrates_level(j))
        self.smoother.finish()

    cdef bint is_member(self, int j) noexcept nogil:
        return is_on(self.roots, j) or self.is_strong_level[j]

    cdef bint integrates_level(self, int j) noexcept nogil:
        """A level with a diffuse prior is taken as known, which spares the filter cancellation."""
        cdef double height = self.state.level.log_prior_variance[j] - self.levels.threshold[j]
        return self.is_member(j) and height < DIFFUSE

    cdef double known_level(self, int j) noexcept nogil:
        return 0 if self.integrates_level(j) else self.state.level.value[j]

    cdef double known_root(self, int j) noexcept nogil:
        return 0 if is_on(self.roots, j) else self.state.root.value[j]

    cdef void set_state(
        self, int position, int j, const double* thetas, double tau2
    ) noexcept nogil:
        """Make coefficient j a state of the kernel, with a theta for each lane."""
        cdef lanes_t* k = <lanes_t*>self.kernel
        cdef int lane
        k.x[position] = regressor(self.state, j)
        if self.state.psi != NULL:
            k.psi[position] = psi_of(self.state, j)
        for lane in range(4):
            k.theta[4 * position + lane] = thetas[lane]
            k.start[4 * position + lane] = tau2 + thetas[lane] * self.state.p0[j]
