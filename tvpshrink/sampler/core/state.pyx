"""The data and the unknowns of y_t = sum_j x_jt (level_j + root_j path_jt) + e_t."""

import numpy as np

from libc.math cimport isfinite
from libc.string cimport memcpy

from tvpshrink.sampler.core.memory cimport address
from tvpshrink.sampler.core.variates cimport bits_of, random_sign, uniform
from tvpshrink.sampler.kernels.series cimport (
    series_add, series_add_term, series_dot, series_multiply, series_sum
)


cdef Block new_block(Memory memory, str name, int count) except *:
    return Block(
        count=count,
        log_square=memory.parameter(f"{name}.log_square", count),
        sign=memory.parameter(f"{name}.sign", count),
        value=memory.scratch(count),
        log_variance=memory.parameter(f"{name}.log_variance", count),
    )


cdef store(values, observed, double* out):
    series = np.where(observed, values, 0).astype(float)
    memcpy(out, address(series), series.nbytes)


cdef class State:
    """What the steps of a sweep share. The first `roots` columns of x have drifting coefficients.

    An unobserved period is a row of zeros, which tells nothing of any coefficient. So only the
    error models need to know of it.
    """

    def __init__(self, y, x, int roots, bit_generator):
        cdef int j, levels = x.shape[1]
        cdef Memory memory = Memory()
        self.memory = memory
        self.bit_generator = bit_generator
        self.bits = bits_of(bit_generator)
        self.periods = len(y)
        self.stride = (self.periods + 3) // 4 * 4

        observed = ~np.isnan(y)
        self.observations = observed.sum()
        self.observed = memory.scratch(self.stride)
        self.y = memory.scratch(self.stride)
        self.x = memory.scratch(<Py_ssize_t>levels * self.stride)
        self.energy = memory.scratch(levels)
        store(1.0, observed, self.observed)
        self.observe(y)
        for j in range(levels):
            store(x[:, j], observed, regressor(self, j))
            self.energy[j] = series_dot(self.stride, regressor(self, j), regressor(self, j))

        self.level = new_block(memory, "level", levels)
        self.root = new_block(memory, "root", roots)
        self.paths = memory.history("paths", <Py_ssize_t>roots * self.stride)
        self.origins = memory.history("origins", roots)
        self.p0 = memory.parameter("p0", roots)
        self.log_variance = memory.history("log_variance", self.stride)
        self.variance = memory.scratch(self.stride)
        self.square = memory.scratch(self.stride)
        self.sweeps = memory.history("sweeps", 1)

    @property
    def levels(self):
        return self.level.count

    @property
    def roots(self):
        return self.root.count

    def observe(self, y):
        """Replace the response by one that is unobserved in the same periods."""
        store(y, ~np.isnan(y), self.y)

    def start(self):
        """Scatter the scales widely around those of the data, so that chains start apart."""
        cdef int j, t
        cdef double log_size, count = max(self.observations, 1), mean, spread = 0
        mean = series_dot(self.stride, self.y, self.observed) / count
        for t in range(self.periods):
            spread += self.observed[t] * (self.y[t] - mean) ** 2 / count
        spread = spread or mean * mean or 1
        cdef double noise = log(spread) - 2 * uniform(self.bits)
        for t in range(self.stride):
            self.log_variance[t] = noise
        for j in range(self.level.count):
            log_size = log(self.energy[j] / count or 1)
            self.level.log_variance[j] = (
                log(spread + mean * mean) - log_size - 2 * uniform(self.bits)
            )
            assign_score(&self.level, j, random_sign(self.bits))
            if j < self.root.count:
                self.root.log_variance[j] = (
                    noise - log_size - log(count) + 1 - 5 * uniform(self.bits)
                )
                assign_score(&self.root, j, random_sign(self.bits))

    def refresh(self):
        """Recompute what follows from the snapshot."""
        cdef int j
        for j in range(self.level.count):
            assign(&self.level, j, self.level.log_square[j], self.level.sign[j])
        for j in range(self.root.count):
            assign(&self.root, j, self.root.log_square[j], self.root.sign[j])

    def draw_of_paths(self):
        """The coefficients, as (level, period), and the log variances of the errors."""
        cdef int j, t
        coefficients = np.empty((self.level.count + 1, self.periods))
        cdef double* out = address(coefficients)
        for j in range(self.level.count):
            for t in range(self.periods):
                out[t] = self.level.value[j]
                if j < self.root.count:
                    out[t] += self.root.value[j] * path(self, j)[t]
            out += self.periods
        memcpy(out, self.log_variance, self.periods * sizeof(double))
        return coefficients[:-1], coefficients[-1]

    cdef void subtract_term(self, int j, double level, double root, double* out) noexcept nogil:
        """Subtract the fit that coefficient j would have with this level and root."""
        if root != 0:
            series_add_term(self.stride, regressor(self, j), -level, -root, path(self, j), out)
        elif level != 0:
            series_add(self.stride, -level, regressor(self, j), out)

    cdef void subtract_coefficient(self, int j, double* out) noexcept nogil:
        cdef double root = self.root.value[j] if j < self.root.count else 0
        self.subtract_term(j, self.level.value[j], root, out)

    cdef void subtract_fit(self, double* out) noexcept nogil:
        """Write the residuals."""
        cdef int j
        memcpy(out, self.y, self.stride * sizeof(double))
        for j in range(self.level.count):
            self.subtract_coefficient(j, out)

    cdef void square_residuals(self) noexcept nogil:
        self.subtract_fit(self.square)
        series_multiply(self.stride, self.square, self.square, self.square)

    cdef double mean_log_variance(self) noexcept nogil:
        return series_sum(self.periods, self.log_variance) / self.periods

    cdef bint is_sound(self) noexcept nogil:
        """A NaN anywhere in a series reaches its end, so the ends are enough."""
        cdef int j, last = self.periods - 1
        cdef double total = self.log_variance[last] + self.variance[last]
        for j in range(self.level.count):
            total += self.level.value[j] + self.level.log_variance[j]
        for j in range(self.root.count):
            total += self.root.value[j] + self.root.log_variance[j] + path(self, j)[last]
        return isfinite(total) and not self.has_failed


cdef class Step:
    """One move of a sweep. Whatever it remembers between sweeps lives in the state's memory."""

    def __init__(self, State state):
        self.state = state

    def start(self):
        """Choose starting values, after the state and the earlier steps have."""

    def refresh(self):
        """Recompute, bit for bit, what follows from the snapshot."""

    cdef void run(self) noexcept nogil:
        pass
