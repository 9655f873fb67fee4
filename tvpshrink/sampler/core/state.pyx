"""The data and the unknowns of y_t = sum_j x_jt (level_j + root_j path_jt) + e_t."""

import numpy as np

from libc.math cimport isfinite
from libc.string cimport memcpy

from tvpshrink.sampler.core.memory cimport address
from tvpshrink.sampler.core.variates cimport bits_of, random_sign, uniform
from tvpshrink.sampler.kernels.series cimport series_add, series_add_term, series_dot, series_fill


cdef Block new_block(Memory memory, str name, int count) except *:
    return Block(
        count=count,
        log_square=memory.parameter(f"{name}.log_square", count),
        sign=memory.parameter(f"{name}.sign", count),
        value=memory.scratch(count),
        log_prior_variance=memory.parameter(f"{name}.log_prior_variance", count),
        log_factor=memory.scratch(count),
        prior=<void**>memory.allocate(count * sizeof(void*)),
    )


cdef store(values, observed, double* out):
    series = np.where(observed, values, 0).astype(float)
    memcpy(out, address(series), series.nbytes)


cdef void write_coefficients(State state, double* out) noexcept nogil:
    """Overwrite `out`, which is (level.count + 1, periods), by the beta_jt and then the h_t."""
    cdef int j, t
    for j in range(state.level.count):
        for t in range(state.periods):
            out[t] = state.level.value[j]
            if j < state.root.count:
                out[t] += state.root.value[j] * path(state, j)[t]
        out += state.periods
    memcpy(out, state.errors.h, state.periods * sizeof(double))


cdef class State:
    """What the steps of a sweep share. The first `roots` columns of x have drifting coefficients.

    An unobserved period is a row of zeros, which tells nothing of any coefficient. So only the
    error models need to know of it.
    """

    def __init__(self, y, x, int roots, bit_generator, inflation=1.0, rounding_variance=0.0):
        cdef int levels = x.shape[1]
        cdef Memory memory = Memory()
        self.memory = memory
        self.bit_generator = bit_generator
        self.bits = bits_of(bit_generator)
        self.periods = len(y)
        self.stride = (self.periods + 3) // 4 * 4

        self.level = new_block(memory, "level", levels)
        self.root = new_block(memory, "root", roots)
        self.paths = memory.remember("paths", <Py_ssize_t>roots * self.stride)
        self.origins = memory.remember("origins", roots)
        self.p0 = memory.parameter("p0", roots)
        self.errors = ErrorVariance(memory, self.periods, self.stride, inflation, rounding_variance)
        self.sweeps = memory.remember("sweeps", 1)

        observed = ~np.isnan(y)
        self.observations = observed.sum()
        self.observed = memory.scratch(self.stride)
        self.y = memory.scratch(self.stride)
        # One more, because lanes.h loads each regressor a period ahead, also in the last period.
        self.x = memory.scratch(<Py_ssize_t>levels * self.stride + 1)
        self.x_squares = memory.scratch(levels)
        self.given_y, self.given_x = self.y, self.x
        store(1.0, observed, self.observed)
        self.errors.set_observed(self.observed)
        self.observe(y, x)

    @property
    def levels(self):
        return self.level.count

    @property
    def roots(self):
        return self.root.count

    def observe(self, y, x=None):
        """Replace the data by others of the same shape, and unobserved in the same periods."""
        cdef int j
        observed = ~np.isnan(y)
        store(y, observed, self.given_y)
        if x is not None:
            for j in range(self.level.count):
                store(x[:, j], observed, self.given_x + <size_t>j * self.stride)
            self.x_changed()

    def given_regressors(self):
        """A copy of x as it was given, as (period, level), and which periods are observed."""
        cdef int t
        x = np.empty((self.level.count, self.stride))
        memcpy(address(x), self.given_x, x.nbytes)
        observed = [self.observed[t] == 1 for t in range(self.periods)]
        return x.T[:self.periods], np.array(observed)

    cdef keep_given_data(self):
        """Copy the data aside, so that a step may overwrite `y` and `x`, and `refresh` them."""
        cdef Py_ssize_t size = <Py_ssize_t>self.level.count * self.stride
        self.given_y, self.given_x = self.memory.scratch(self.stride), self.memory.scratch(size)
        memcpy(self.given_y, self.y, self.stride * sizeof(double))
        memcpy(self.given_x, self.x, size * sizeof(double))

    cdef add_psi(self):
        """Let the variances of the increments differ by period. All start at 1."""
        self.psi = self.memory.remember("psi", <Py_ssize_t>self.root.count * (self.stride + 4))
        self.memory.history["psi"][:] = 1

    cdef void x_changed(self) noexcept nogil:
        """Call this after writing to `x`. Nothing is kept between steps that follows from `y`."""
        cdef int j
        for j in range(self.level.count):
            self.x_squares[j] = series_dot(self.stride, regressor(self, j), regressor(self, j))
        self.x_version += 1

    def start(self):
        """Scatter the scales widely around those of the data, so that chains start apart.

        On the log scale, the error variance starts up to 2 below the variance of y, and a level's
        prior variance up to 2 below that at which it alone would explain y. A root's starts from
        4 below to 1 above that at which its path would end as large as the errors.
        """
        cdef int j, t
        cdef double log_x_square, count = max(self.observations, 1), mean, spread = 0
        mean = series_dot(self.stride, self.y, self.observed) / count
        for t in range(self.periods):
            spread += self.observed[t] * (self.y[t] - mean) ** 2 / count
        spread = spread or mean * mean or 1
        cdef double h = log(spread) - 2 * uniform(self.bits)
        series_fill(self.stride, h, self.errors.h)
        self.errors.update()
        for j in range(self.level.count):
            log_x_square = log(self.x_squares[j] / count or 1)
            self.level.log_prior_variance[j] = (
                log(spread + mean * mean) - log_x_square - 2 * uniform(self.bits)
            )
            assign_z(&self.level, j, random_sign(self.bits))
            if j < self.root.count:
                self.root.log_prior_variance[j] = (
                    h - log_x_square - log(count) + 1 - 5 * uniform(self.bits)
                )
                assign_z(&self.root, j, random_sign(self.bits))

    def refresh(self):
        """Recompute what follows from the snapshot."""
        cdef int j
        for j in range(self.level.count):
            assign(&self.level, j, self.level.log_square[j], self.level.sign[j])
        for j in range(self.root.count):
            assign(&self.root, j, self.root.log_square[j], self.root.sign[j])
        self.errors.update()

    def draw_of_paths(self):
        """The coefficients beta_jt, as (level, period), and the error scale h_t."""
        coefficients = np.empty((self.level.count + 1, self.periods))
        write_coefficients(self, address(coefficients))
        return coefficients[:-1], coefficients[-1]

    cdef void subtract_term(self, int j, double level, double root, double* out) noexcept nogil:
        """out_t -= x_jt (level + root path_jt). With root 0 the path is not read."""
        if root != 0:
            series_add_term(self.stride, regressor(self, j), -level, -root, path(self, j), out)
        elif level != 0:
            series_add(self.stride, -level, regressor(self, j), out)

    cdef void subtract_coefficient(self, int j, double* out) noexcept nogil:
        """out_t -= x_jt beta_jt."""
        cdef double root = self.root.value[j] if j < self.root.count else 0
        self.subtract_term(j, self.level.value[j], root, out)

    cdef void write_residuals(self, double* out) noexcept nogil:
        """out_t = y_t - sum_j x_jt beta_jt."""
        cdef int j
        memcpy(out, self.y, self.stride * sizeof(double))
        for j in range(self.level.count):
            self.subtract_coefficient(j, out)

    cdef void square_residuals(self) noexcept nogil:
        """Make `errors.squares` current."""
        self.write_residuals(self.errors.squares)
        self.errors.take_residuals(self.errors.squares)

    cdef bint is_sound(self) noexcept nogil:
        """Whether all is finite. A NaN anywhere in a series reaches its end, so that is enough."""
        cdef int j, last = self.periods - 1
        cdef double total = self.errors.h[last] + self.errors.variance[last]
        for j in range(self.level.count):
            total += self.level.value[j] + self.level.log_prior_variance[j]
        for j in range(self.root.count):
            total += self.root.value[j] + self.root.log_prior_variance[j] + path(self, j)[last]
        return isfinite(total) and not self.has_failed
