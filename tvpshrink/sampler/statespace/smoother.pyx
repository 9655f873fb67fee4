"""Paths by the simulation smoother of Durbin and Koopman (2002), in O(T d^2)."""

from libc.math cimport exp, sqrt
from libc.string cimport memcpy

from tvpshrink.sampler.core.state cimport assign_z, path, psi_of, regressor
from tvpshrink.sampler.core.variates cimport fill_normal, normal
from tvpshrink.sampler.kernels.series cimport (
    series_accumulate, series_add_double_sum, series_add_scaled, series_add_scaled_double_sum,
    series_dot, series_least, series_scale, series_sum
)

from tvpshrink.sampler.core.order import Quantity as Q

cdef double ROUNDING = 1e-34  # the square of a relative change that no double can show


cdef class Smoother(Step):
    """`run` is step (a): all paths given the rest. `begin`, `add` and `finish` draw any subset.

    The paths are drawn from their prior, and then corrected by the posterior mean for the
    difference between the data and the data that they would give. With u = Cov(y)^-1 times that
    difference, and r_jt = sum_(s >= t) x_js u_s, the correction is

        origin_j += root_j P0_j r_j1,  increment_jt += root_j psi_jt r_jt,  level_j += tau2_j r_j1.

    Nothing is divided by a root. It overwrites the paths and origins, and any levels asked for.
    """

    needs = Q.LEVELS | Q.FILTER
    updates = Q.PATHS

    def __init__(self, Filter filter):
        super().__init__(filter.state)
        self.filter = filter
        self.target = self.state.memory.scratch(self.state.stride)
        self.work = self.state.memory.scratch(self.state.stride)
        self.level_z = self.state.memory.scratch(self.state.level.count)

    cdef void run(self) noexcept nogil:
        cdef int j
        cdef double information, least = series_least(self.state.stride, self.state.errors.variance)
        cdef double steps = self.state.periods  # the sum of their variances
        self.begin(self.state.y)
        for j in range(self.state.level.count):
            self.state.subtract_term(j, self.state.level.value[j], 0, self.target)
        for j in range(self.state.root.count):
            # A root that cannot change the fit by a rounding error needs no state in the filter.
            if self.state.psi != NULL:
                steps = series_sum(self.state.periods, psi_of(self.state, j))
            information = self.state.x_squares[j] * (steps + self.state.p0[j])
            if self.state.root.value[j] ** 2 * information < ROUNDING * least:
                self.draw_from_prior(j)
            else:
                self.add(j, False)
        self.finish()

    cdef void begin(self, const double* target) noexcept nogil:
        """`target` is y less all that will not be drawn."""
        memcpy(self.target, target, self.state.stride * sizeof(double))
        self.filter.clear()

    cdef void add(self, int j, bint with_level) noexcept nogil:
        """Have coefficient j's path drawn, and its level too if `with_level`."""
        cdef double deviation = exp(self.state.level.log_prior_variance[j] / 2) if with_level else 0
        self.level_z[j] = normal(self.state.bits) if with_level else 0
        self.draw_from_prior(j)
        self.state.subtract_term(
            j, deviation * self.level_z[j], self.state.root.value[j], self.target
        )
        self.filter.add(j, deviation * deviation)

    cdef void finish(self) noexcept nogil:
        """Correct the prior draws of all that was added."""
        if self.filter.count == 0:
            return
        cdef int member, j, periods = self.state.periods
        cdef double* errors = self.work
        cdef double* origins = self.state.origins
        cdef double* walk
        cdef const double* x
        cdef double score, shift, root
        fill_normal(self.state.bits, periods, errors)
        series_add_scaled(self.state.stride, self.state.errors.variance, errors, self.target)
        self.filter.run(self.target)
        self.filter.solve(errors)

        for member in range(self.filter.count):
            j = self.filter.members[member]
            x, walk, root = regressor(self.state, j), path(self.state, j), self.state.root.value[j]
            score = series_dot(self.state.stride, x, errors)
            if self.level_z[j] != 0:
                assign_z(
                    &self.state.level, j,
                    self.level_z[j] + exp(self.state.level.log_prior_variance[j] / 2) * score
                )
            shift = self.state.p0[j] * score
            origins[j] += root * shift
            if self.state.psi == NULL:
                series_add_double_sum(self.state.stride, root, shift, score, x, errors, walk)
            else:
                series_add_scaled_double_sum(
                    self.state.stride, root, shift, score, x, errors, psi_of(self.state, j), walk
                )

    cdef void draw_from_prior(self, int j) noexcept nogil:
        """Overwrite path j and its origin by a random walk with the variances psi_jt."""
        cdef double origin = sqrt(self.state.p0[j]) * normal(self.state.bits)
        self.state.origins[j] = origin
        fill_normal(self.state.bits, self.state.stride, path(self.state, j))
        if self.state.psi != NULL:
            series_scale(self.state.stride, psi_of(self.state, j), path(self.state, j))
        series_accumulate(self.state.stride, origin, path(self.state, j))
