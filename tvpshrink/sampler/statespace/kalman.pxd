from tvpshrink.sampler.core.state cimport State

# What a run leaves by period, until the next run.
ctypedef struct FilterRun:
    int width  # of a row of the next two, which begins with an element for each member
    const double* x
    const double* gain
    const double* innovation
    const double* precision  # one over the innovation's variance


# Steps share one filter, and none expects it to hold anything from an earlier step.
cdef class Filter:
    cdef readonly State state
    cdef int count  # of the members: the coefficients that are its states
    cdef int* members  # (count) in the order of the states
    cdef void* kernel  # a kalman_t; its header is slow to compile, so only one module includes it
    cdef int* gathered  # the members whose regressors the kernel holds a copy of
    cdef long x_version  # the state's, when that copy was made
    cdef const double** columns  # a series for each state, to hand to the kernel
    cdef double* work  # for `whiten`

    cdef void clear(self) noexcept nogil
    cdef void add(self, int j, double level_variance) noexcept nogil
    cdef void run(self, const double* y) noexcept nogil
    cdef void gather(self) noexcept nogil
    cdef FilterRun last_run(self) noexcept nogil
    cdef double log_likelihood(self) noexcept nogil
    cdef void solve(self, double* out) noexcept nogil
    cdef void whiten(self, int count, double* series) noexcept nogil
    cdef double final_mean(self, int a) noexcept nogil
    cdef double final_covariance(self, int a, int b) noexcept nogil
