"""The levels and roots given the centred paths, beta_jt = level_j + root_j path_jt."""

from libc.math cimport exp, log, sqrt

from tvpshrink.sampler.components.shrinkage.by_coefficient cimport draw_centred, is_gaussian
from tvpshrink.sampler.core.state cimport Block, State, assign, assign_z, path, psi_of
from tvpshrink.sampler.core.step cimport Step
from tvpshrink.sampler.core.variates cimport log_add, normal
from tvpshrink.sampler.kernels.series cimport series_squared_increments, series_sum

from tvpshrink.sampler.core.order import Quantity as Q

cdef double RESOLVED = 1e-20  # the share of a path's variance at which an increment keeps 6 digits


cdef class Centred(Step):
    """Step (c): overwrites theta_j and then the level, and the path so that beta_jt stays.

    Unless it `interweaves`, it draws only the roots that step (b) cannot, and no level. beta_jt is
    never formed, for a tiny root would vanish in the sum. The path is rescaled instead.
    """

    needs = Q.FIT | Q.LEVEL_PRIOR | Q.ROOT_PRIOR | Q.P0 | Q.PSI
    updates = Q.FIT

    cdef bint interweaves

    def __init__(self, State state, bint interweaves):
        super().__init__(state)
        self.interweaves = interweaves

    cdef void run(self) noexcept nogil:
        cdef int j, t
        cdef Block* root = &self.state.root
        cdef double* walk
        cdef double before, ratio, origin, moved
        for j in range(root.count):
            before, origin = root.log_square[j], self.state.origins[j]
            if root.prior[j] != NULL and (self.interweaves or not is_gaussian(root, j)):
                assign(root, j, self.draw_log_theta(j), root.sign[j])
            ratio = exp((before - root.log_square[j]) / 2)
            moved = self.draw_level(j, origin * ratio) if self.interweaves else origin * ratio
            self.state.origins[j] = moved
            walk = path(self.state, j)
            for t in range(self.state.stride):
                walk[t] = moved + (walk[t] - origin) * ratio

    cdef double draw_log_theta(self, int j) noexcept nogil:
        """Given beta_jt's T increments and (beta_j0 - level) / sqrt(P0), all N(0, theta_j)."""
        if self.state.psi != NULL:
            return self.draw_log_theta_given_psi(j)
        cdef Block* root = &self.state.root
        cdef const double* walk = path(self.state, j)
        cdef double origin = self.state.origins[j]
        cdef double squares = origin * origin / self.state.p0[j] + (walk[0] - origin) ** 2
        squares += series_squared_increments(self.state.periods, walk)
        return draw_centred(root, j, root.log_square[j] + log(squares), self.state.periods + 1)

    cdef double draw_log_theta_given_psi(self, int j) noexcept nogil:
        """Likewise, with each increment over sqrt(psi_jt).

        One that the path has lost to rounding is left out. That holds its standardised value
        instead, which differs from holding beta_jt by no more than that rounding.
        """
        cdef Block* root = &self.state.root
        cdef const double* walk = path(self.state, j)
        cdef const double* psi = psi_of(self.state, j)
        cdef int t, count = 1
        cdef double before = self.state.origins[j], squares = before * before / self.state.p0[j]
        cdef double least = RESOLVED * (self.state.p0[j] + series_sum(self.state.periods, psi))
        for t in range(self.state.periods):
            if psi[t] > least:
                squares += (walk[t] - before) ** 2 / psi[t]
                count += 1
            before = walk[t]
        return draw_centred(root, j, root.log_square[j] + log(squares), count)

    cdef double draw_level(self, int j, double origin) noexcept nogil:
        """Split beta_j0 anew between the level and the path's origin, and return the origin.

        The two are independent normals with the variances tau2_j and theta_j P0_j, given their sum.
        """
        cdef Block* level = &self.state.level
        cdef double p0 = self.state.p0[j], sign = self.state.root.sign[j]
        cdef double log_start = self.state.root.log_square[j] + log(p0)
        cdef double log_total = log_add(level.log_prior_variance[j], log_start)
        cdef double level_part = exp((level.log_prior_variance[j] - log_total) / 2)
        cdef double path_part = exp((log_start - log_total) / 2)
        cdef double z = level.sign[j] * exp((level.log_square[j] - log_total) / 2)
        z += path_part * sign * origin / sqrt(p0)
        cdef double noise = normal(self.state.bits)
        assign_z(level, j, level_part * z + path_part * noise)
        return sign * sqrt(p0) * (path_part * z - level_part * noise)
