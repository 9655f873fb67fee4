"""The Kalman filter over a chosen set of coefficients, in O(T k^2) for k of them."""

from libc.string cimport memcmp, memcpy, memset

from tvpshrink.sampler.core.state cimport psi_of, regressor
from tvpshrink.sampler.kernels.series cimport series_log_density


cdef extern from "kalman.h" nogil:
    ctypedef struct kalman_t:
        int periods, states, width
        double* x
        double* theta
        const double** psi
        double* start
        double* gain
        double* precision
        double* innovation
        double* mean
        double* covariance
        double* work

    void kalman_gather(const kalman_t* k, const double** columns)
    void kalman_run(const kalman_t* k, const double* y, const double* variance)
    void kalman_solve(const kalman_t* k, double* out)
    void kalman_whiten(const kalman_t* k, int count, int stride, double* series, double* work)


cdef class Filter:
    """Integrates out the paths, and optionally the levels, of its members.

    Member j is the state root_j path_jt, with increments of variance theta_j psi_jt. At time 0 it
    has the variance theta_j P0_j, plus that of the level if it includes it. kalman.h gives the
    recursion. Call `clear`, `add` for each member, and `run`; the other methods read that run.
    """

    def __init__(self, State state):
        cdef Py_ssize_t width = state.level.count // 4 * 4 + 4, rows = state.stride + 4
        cdef kalman_t* k = <kalman_t*>state.memory.allocate(sizeof(kalman_t))
        self.state = state
        self.kernel = k
        self.members = state.memory.indices(width)
        self.gathered = state.memory.indices(width)
        self.work = state.memory.scratch(width * (2 * width + 4))  # for a full regression
        self.columns = <const double**>state.memory.allocate(width * sizeof(double*))
        k.periods = state.periods
        k.x = state.memory.scratch(rows * width)
        k.theta = state.memory.scratch(width)
        k.psi = NULL
        k.start = state.memory.scratch(width)
        k.gain = state.memory.scratch(rows * width)
        k.precision = state.memory.scratch(rows)
        k.innovation = state.memory.scratch(rows)
        k.mean = state.memory.scratch(width)
        k.covariance = state.memory.scratch(width * width)
        k.work = state.memory.scratch(5 * width)

    cdef void clear(self) noexcept nogil:
        self.count = 0

    cdef void add(self, int j, double level_variance) noexcept nogil:
        """Make coefficient j a state. With `level_variance` 0 the state leaves out the level."""
        cdef kalman_t* k = <kalman_t*>self.kernel
        k.theta[self.count] = 0
        k.start[self.count] = level_variance
        if j < self.state.root.count:
            k.theta[self.count] = self.state.root.value[j] ** 2
            k.start[self.count] += k.theta[self.count] * self.state.p0[j]
        self.members[self.count] = j
        self.count += 1

    cdef void run(self, const double* y) noexcept nogil:
        """Filter y, which is (stride), under the present error variances."""
        cdef kalman_t* k = <kalman_t*>self.kernel
        cdef int i
        cdef size_t size = self.count * sizeof(int)
        if (
            self.x_version != self.state.x_version or k.states != self.count
            or memcmp(self.gathered, self.members, size)
        ):
            memcpy(self.gathered, self.members, size)
            self.x_version = self.state.x_version
            self.gather()
        for i in range(self.count, k.width):
            k.theta[i] = k.start[i] = 0
        if self.state.psi != NULL:
            k.psi = self.columns
            for i in range(k.width):
                # A state without a theta can read any psi.
                k.psi[i] = psi_of(self.state, self.members[i] if k.theta[i] else 0)
        kalman_run(k, y, self.state.errors.variance)

    cdef void gather(self) noexcept nogil:
        """Lay the members' regressors out by period."""
        cdef kalman_t* k = <kalman_t*>self.kernel
        cdef int i, width = max((self.count + 3) // 4 * 4, 4)
        k.states, k.width = self.count, width
        for i in range(width):
            # A state without variance stays zero, whatever its regressor.
            self.columns[i] = self.state.observed
            if i < self.count:
                self.columns[i] = regressor(self.state, self.members[i])
        kalman_gather(k, self.columns)
        memset(k.x + <size_t>k.periods * width, 0, 4 * width * sizeof(double))
        memset(k.gain + <size_t>k.periods * width, 0, 4 * width * sizeof(double))

    cdef FilterRun last_run(self) noexcept nogil:
        cdef kalman_t* k = <kalman_t*>self.kernel
        return FilterRun(k.width, k.x, k.gain, k.innovation, k.precision)

    cdef double log_likelihood(self) noexcept nogil:
        """Of the observed periods in the Gaussian view, but for a constant."""
        cdef kalman_t* k = <kalman_t*>self.kernel
        return series_log_density(self.state.stride, k.innovation, k.precision, self.state.observed)

    cdef void solve(self, double* out) noexcept nogil:
        """Overwrite `out`, which is (periods), by Cov(y)^-1 y."""
        kalman_solve(<kalman_t*>self.kernel, out)

    cdef void whiten(self, int count, double* series) noexcept nogil:
        """Multiply `count` series, and up to three after them, by L^-1, where Cov(y) = L L'."""
        kalman_whiten(<kalman_t*>self.kernel, count, self.state.stride, series, self.work)

    cdef double final_mean(self, int a) noexcept nogil:
        """Of the a-th member in the last period, given y."""
        return (<kalman_t*>self.kernel).mean[a]

    cdef double final_covariance(self, int a, int b) noexcept nogil:
        """Likewise. Only the lower triangle is read, as rounding makes the other differ."""
        cdef kalman_t* k = <kalman_t*>self.kernel
        return k.covariance[max(a, b) * k.width + min(a, b)]
