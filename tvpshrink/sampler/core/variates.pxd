from libc.math cimport exp, fabs, log1p
from libc.stdint cimport uint64_t


cdef extern from "numpy/random/bitgen.h" nogil:
    ctypedef struct bitgen_t:
        void* state
        uint64_t (*next_uint64)(void* state) noexcept nogil

cdef bitgen_t* bits_of(bit_generator) except NULL  # valid while NumPy's generator lives

cdef double normal(bitgen_t* bits) noexcept nogil
cdef void fill_uniform(bitgen_t* bits, int count, double* out) noexcept nogil
cdef void fill_normal(bitgen_t* bits, int count, double* out) noexcept nogil
cdef void fill_cauchy_squares(bitgen_t* bits, int count, double* out) noexcept nogil
cdef double log_gamma_variate(bitgen_t* bits, double shape) noexcept nogil
cdef double log_gig_variate(bitgen_t* bits, double p, double log_a, double log_b) noexcept nogil


cdef inline double uniform(bitgen_t* bits) noexcept nogil:
    """Strictly between 0 and 1."""
    # 52 random bits, and half a step, times 2^-52.
    return (<long long>(bits.next_uint64(bits.state) >> 12) + 0.5) * 2.220446049250313e-16


cdef inline double random_sign(bitgen_t* bits) noexcept nogil:
    return 1 - 2 * <int>(bits.next_uint64(bits.state) >> 63)


cdef inline double log_add(double a, double b) noexcept nogil:
    """log(exp(a) + exp(b))."""
    return (a if a > b else b) + log1p(exp(-fabs(a - b)))
