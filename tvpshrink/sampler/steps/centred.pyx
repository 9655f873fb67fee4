"""The levels and roots given the centred paths, beta_jt = level_j + root_j path_jt."""

from libc.math cimport exp, log, sqrt

from tvpshrink.sampler.core.state cimport Block, State, Step, assign, assign_score, path
from tvpshrink.sampler.core.variates cimport log_add, normal
from tvpshrink.sampler.kernels.series cimport series_squared_steps
from tvpshrink.sampler.priors.shrinkage cimport Shrinkage


cdef class Centred(Step):
    """Step (c). Without a `prior` the roots are held, and without `draws_levels` the levels.

    beta_jt is never formed, for a tiny root would vanish in the sum. The path is rescaled instead.
    """

    cdef Shrinkage prior
    cdef bint draws_levels

    def __init__(self, State state, Shrinkage prior, bint draws_levels):
        super().__init__(state)
        self.prior = prior
        self.draws_levels = draws_levels

    cdef void run(self) noexcept nogil:
        cdef int j, t
        cdef Block* root = &self.state.root
        cdef double* walk
        cdef double before, ratio, origin, moved
        for j in range(root.count):
            before, origin = root.log_square[j], self.state.origins[j]
            if self.prior is not None:
                assign(root, j, self.draw_log_theta(j), root.sign[j])
            ratio = exp((before - root.log_square[j]) / 2)
            moved = self.draw_level(j, origin * ratio) if self.draws_levels else origin * ratio
            self.state.origins[j] = moved
            walk = path(self.state, j)
            for t in range(self.state.stride):
                walk[t] = moved + (walk[t] - origin) * ratio

    cdef double draw_log_theta(self, int j) noexcept nogil:
        cdef const double* walk = path(self.state, j)
        cdef double origin = self.state.origins[j]
        cdef double squares = origin * origin / self.state.p0[j] + (walk[0] - origin) ** 2
        squares += series_squared_steps(self.state.periods, walk)
        return self.prior.draw_centred(
            j, self.state.root.log_square[j] + log(squares), self.state.periods + 1
        )

    cdef double draw_level(self, int j, double origin) noexcept nogil:
        """Split beta_j0 anew between the level and the path's origin, and return the origin."""
        cdef Block* level = &self.state.level
        cdef double p0 = self.state.p0[j], sign = self.state.root.sign[j]
        cdef double log_start = self.state.root.log_square[j] + log(p0)
        cdef double log_total = log_add(level.log_variance[j], log_start)
        cdef double level_part = exp((level.log_variance[j] - log_total) / 2)
        cdef double path_part = exp((log_start - log_total) / 2)
        cdef double score = level.sign[j] * exp((level.log_square[j] - log_total) / 2)
        score += path_part * sign * origin / sqrt(p0)
        cdef double noise = normal(self.state.bits)
        assign_score(level, j, level_part * score + path_part * noise)
        return sign * sqrt(p0) * (path_part * score - level_part * noise)
