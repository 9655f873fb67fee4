"""The five kinds of visit: ways to move one or two roots under the marginal likelihood."""

from libc.math cimport INFINITY, log

from tvpshrink.sampler.collapsed.theta.strata cimport stratify
from tvpshrink.sampler.collapsed.theta.visited_levels cimport MOST_PASSES
from tvpshrink.sampler.core.metropolis cimport choose, choose_mirrored
from tvpshrink.sampler.core.student cimport draw_student, student_density
from tvpshrink.sampler.core.variates cimport log_add, uniform

# The proposal for a trade's log odds. It is wide, as either root may end deep in the spike.
cdef Student ODDS = Student(centre=0, scale=6, count=0)
# A shift of h beyond this is refused. The filter could lose all its digits, and accept by accident.
cdef double MOST_SHIFT = 15


cdef class ThetaMoves:
    """Each weighs a few states, among them the present one, and moves to one of them.

    It overwrites the visited roots, their levels, and the prior variances of both.
    """

    def __init__(self, MarginalLikelihood likelihood, ErrorScale scale):
        self.state, self.likelihood, self.roots = likelihood.state, likelihood, likelihood.roots
        self.scale = scale if scale is not None and scale.can_shift else None
        self.mean_h_proposal = <Student*>self.state.memory.parameter("tuning.mean_h_proposal", 3)
        self.mirror_tally = self.state.memory.tally("theta_mirror")
        self.slide_tally = self.state.memory.tally("theta_slide")
        self.trade_tally = self.state.memory.tally("theta_trade")
        self.pair_tally = self.state.memory.tally("theta_pair")
        self.noise_tally = self.state.memory.tally("theta_with_noise")

    @property
    def moves_noise(self):
        """Whether `with_noise` can shift h."""
        return self.scale is not None

    cdef void mirror(self, int j, int passes) noexcept nogil:
        """Go from a small size to a large one or back, among four strata for each pass.

        A candidate's weight is its likelihood times its prior density, over that of the strata.
        """
        cdef double positions[4 * MOST_PASSES]
        cdef double logs[4 * MOST_PASSES]
        cdef double weights[4 * MOST_PASSES]
        cdef Candidate candidates[4 * MOST_PASSES]
        cdef int i, count = 4 * passes, present = stratify(self.roots, j, count, positions, logs)
        for i in range(count):
            candidates[i] = self.roots.resized(j, positions[i])
        self.likelihood.visit(j, count, candidates)
        for i in range(passes):
            self.likelihood.set_lanes(candidates + 4 * i)
            self.likelihood.evaluate(i, 0, weights + 4 * i)
        for i in range(count):
            weights[i] += candidates[i].log_ratio - logs[i]
        i = choose_mirrored(self.state, self.mirror_tally, count, weights, present)
        self.roots.adopt(candidates[i])
        self.likelihood.end_visit(i // 4, i % 4)

    cdef void slide(self, int j, double floor) noexcept nogil:
        """Move a root that is above `floor` among four evenly spaced sizes, and not below it.

        The present size has a random place among them, so a weight is just the target density.
        """
        cdef double weights[4]
        cdef Candidate candidates[4]
        cdef int i, present = <int>(4 * uniform(self.state.bits))
        cdef double position, spacing = 0.5 + uniform(self.state.bits)
        for i in range(4):
            position = self.roots.position[j] + (i - present) * spacing
            candidates[i] = self.roots.resized(j, max(position, floor))
            if not position > floor:
                candidates[i].log_ratio = -INFINITY
        self.likelihood.visit(j, 4, candidates)
        self.likelihood.set_lanes(candidates)
        self.likelihood.evaluate(0, 0, weights)
        for i in range(4):
            weights[i] += candidates[i].log_ratio
        i = choose_mirrored(self.state, self.slide_tally, 4, weights, present)
        self.roots.adopt(candidates[i])
        self.likelihood.end_visit(0, i)

    cdef void trade(self, int first, int second) noexcept nogil:
        """Share out anew the sum of two thetas, each in units of its threshold.

        The lanes have the present log odds of the two, those reversed, a draw, and that reversed.
        The map from the two log thetas to their log sum and log odds has Jacobian 1.
        """
        cdef int i, lane
        cdef int pair[2]
        cdef double heights[2]
        cdef double odds[4]
        cdef double weights[4]
        cdef Candidate candidates[2][4]
        pair[:] = [first, second]
        for i in range(2):
            heights[i] = self.roots.position[pair[i]] - self.roots.threshold[pair[i]]
        odds[0], odds[2] = heights[0] - heights[1], draw_student(self.state, &ODDS)
        odds[1], odds[3] = -odds[0], -odds[2]
        cdef double total = log_add(heights[0], heights[1])
        for i in range(2):
            candidates[i][0] = self.roots.resized(pair[i], self.roots.position[pair[i]])
            for lane in range(1, 4):  # `lane ^ 1` has the reversed odds, which are the second's
                candidates[i][lane] = self.roots.resized(
                    pair[i], self.roots.threshold[pair[i]] + total - log_add(0, -odds[lane ^ i])
                )
            self.likelihood.visit(pair[i], 4, candidates[i])
            self.likelihood.set_lanes(candidates[i])
        self.likelihood.evaluate(0, 0, weights)
        for lane in range(4):
            weights[lane] += candidates[0][lane].log_ratio + candidates[1][lane].log_ratio
            weights[lane] -= log(student_density(&ODDS, odds[lane]))
        lane = choose(self.state, self.trade_tally, weights)
        for i in range(2):
            self.roots.adopt(candidates[i][lane])
        self.likelihood.end_visit(0, lane)

    cdef void pair(self, Candidate first, Candidate second) noexcept nogil:
        """Adopt neither candidate, either or both. With both, one root can replace another."""
        self.likelihood.visit_with(first)
        self.likelihood.visit_with(second)
        cdef int lane = self.decide(self.pair_tally, first.log_ratio, second.log_ratio, 0)
        if lane & 1:
            self.roots.adopt(first)
        if lane & 2:
            self.roots.adopt(second)
        self.likelihood.end_visit(0, lane)

    cdef void with_noise(self, Candidate candidate) noexcept nogil:
        """Like `pair`, with a new mean of h for the second candidate, unless that is fixed."""
        cdef double present, shift = 0, log_ratio = -INFINITY
        if self.scale is not None:
            present = self.state.errors.mean_h()
            shift = draw_student(self.state, self.mean_h_proposal) - present
            log_ratio = log(student_density(self.mean_h_proposal, present))
            log_ratio -= log(student_density(self.mean_h_proposal, present + shift))
            log_ratio += self.scale.log_shift_density(shift) - self.scale.log_shift_density(0)
            log_ratio += self.state.errors.shift_correction(shift)
            if abs(shift) > MOST_SHIFT:
                shift, log_ratio = 0, -INFINITY
        self.likelihood.visit_with(candidate)
        cdef int lane = self.decide(self.noise_tally, candidate.log_ratio, log_ratio, shift)
        if lane & 1:
            self.roots.adopt(candidate)
        if lane & 2:
            self.scale.shift(shift)
        self.likelihood.end_visit(0, lane)

    cdef int decide(self, double* tally, double first, double second, double shift) noexcept nogil:
        """Choose a lane, given two candidates' log ratios. Bit i says if candidate i is adopted."""
        cdef double weights[4]
        self.likelihood.evaluate(0, shift, weights)
        weights[1] += first
        weights[2] += second
        weights[3] += first + second
        return choose(self.state, tally, weights)
