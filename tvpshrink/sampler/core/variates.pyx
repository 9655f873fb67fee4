"""Random variates from a NumPy bit generator. Scales are drawn as logs, which cannot underflow."""

from cpython.pycapsule cimport PyCapsule_GetPointer
from libc.math cimport M_LN2, M_PI, erfc, expm1, log, sqrt


cdef extern from "random.h" nogil:
    enum:
        SEED_WORDS

    void random_uniforms(const unsigned long long* seed, int count, double* out)
    void random_normals(const unsigned long long* seed, int count, double* out)
    void random_cauchy_squares(const unsigned long long* seed, int count, double* out)

# Of the vector generators, which make one series.
ctypedef struct Seed:
    unsigned long long words[SEED_WORDS]

cdef enum:
    LAYERS = 256

cdef double TAIL = 3.6541528853610088  # where the lowest of 256 equal layers ends
cdef double edges[LAYERS + 1]  # the right end of each layer of the ziggurat, from the bottom
cdef double heights[LAYERS + 1]  # exp(-x^2 / 2) at those


cdef void build_ziggurat() noexcept:
    cdef int layer
    cdef double base = exp(-TAIL * TAIL / 2)
    cdef double area = TAIL * base + sqrt(M_PI / 2) * erfc(TAIL / sqrt(2))
    edges[0], edges[1], heights[1] = area / base, TAIL, base
    for layer in range(2, LAYERS):
        heights[layer] = heights[layer - 1] + area / edges[layer - 1]
        edges[layer] = sqrt(-2 * log(heights[layer]))
    edges[LAYERS], heights[LAYERS] = 0, 1


build_ziggurat()


cdef bitgen_t* bits_of(bit_generator) except NULL:
    return <bitgen_t*>PyCapsule_GetPointer(bit_generator.capsule, "BitGenerator")


cdef inline double ziggurat(bitgen_t* bits) noexcept nogil:
    """Marsaglia and Tsang (2000). Unlike NumPy's, it takes the sign without a branch."""
    cdef uint64_t word = bits.next_uint64(bits.state)
    cdef int layer = word % LAYERS
    cdef double x = (((<long long>word) >> 11) + 0.5) * 2.220446049250313e-16 * edges[layer]
    return x if fabs(x) < edges[layer + 1] else ziggurat_edge(bits, layer, x)


cdef double ziggurat_edge(bitgen_t* bits, int layer, double x) noexcept nogil:
    """The rare draw outside its layer's rectangle: in the wedge under the curve, or the tail."""
    cdef double excess, height
    if layer > 0:
        height = heights[layer] + uniform(bits) * (heights[layer + 1] - heights[layer])
        return x if height < exp(-x * x / 2) else normal(bits)
    while True:
        excess = -log(uniform(bits)) / TAIL
        if -2 * log(uniform(bits)) > excess * excess:
            return TAIL + excess if x > 0 else -TAIL - excess


cdef double normal(bitgen_t* bits) noexcept nogil:
    return ziggurat(bits)


cdef Seed draw_seed(bitgen_t* bits) noexcept nogil:
    cdef Seed seed
    cdef int i
    for i in range(SEED_WORDS):
        seed.words[i] = bits.next_uint64(bits.state)
    return seed


cdef void fill_uniform(bitgen_t* bits, int count, double* out) noexcept nogil:
    random_uniforms(draw_seed(bits).words, count, out)


cdef void fill_normal(bitgen_t* bits, int count, double* out) noexcept nogil:
    random_normals(draw_seed(bits).words, count, out)


cdef void fill_cauchy_squares(bitgen_t* bits, int count, double* out) noexcept nogil:
    random_cauchy_squares(draw_seed(bits).words, count, out)


cdef double log_gamma_variate(bitgen_t* bits, double shape) noexcept nogil:
    """The log of a Gamma(shape, 1) variate (Marsaglia and Tsang 2000)."""
    cdef double boost = 0, z, cube, u
    if shape < 1:
        boost = log(uniform(bits)) / shape
        shape += 1
    shape -= 1.0 / 3
    while True:
        z = ziggurat(bits)
        cube = 1 + z / sqrt(9 * shape)
        if cube <= 0:
            continue
        cube = cube * cube * cube
        u = uniform(bits)
        if u < 1 - 0.0331 * (z * z) ** 2 or (
            not log(u) > z * z / 2 + shape * (1 - cube + log(cube))
        ):
            return log(shape * cube) + boost


# The convex function size (exp(x) - 1 - x). Its size may underflow, so the log is kept too.
ctypedef struct ExpTerm:
    double size
    double log_size


cdef inline double term_slope(ExpTerm term, double x) noexcept nogil:
    """size (exp(x) - 1). Near 0 the difference would cancel; far out the product would overflow."""
    return term.size * expm1(x) if fabs(x) < 0.25 else exp(term.log_size + x) - term.size


cdef inline double unit_distance(ExpTerm steep, ExpTerm gentle) noexcept nogil:
    """Roughly the x > 0 at which steep(x) + gentle(-x) is one."""
    cdef double x = -steep.log_size
    if x < 40:  # beyond that, the next line gives the same to rounding, or overflows
        x = log1p(1 / steep.size + sqrt(2 / steep.size))
    return min(x, 1 / gentle.size + sqrt(2 / gentle.size)) if gentle.size > 0 else x


cdef inline double fall(ExpTerm right, ExpTerm left, double x, double* slope) noexcept nogil:
    """right(x) + left(-x), and its slope."""
    cdef double up = term_slope(right, x), down = term_slope(left, -x)
    slope[0] = up - down
    return (up - right.size * x) + (down + left.size * x)


cdef double log_gig_variate(bitgen_t* bits, double p, double log_a, double log_b) noexcept nogil:
    """The log of a variate with density proportional to y^(p - 1) exp(-(a y + b / y) / 2).

    As in Devroye (2014), log y has a log-concave density, which lies under its top and one tangent
    on each side. At a distance x from the mode it has fallen by right(x) + left(-x), where the
    sizes of these two terms differ by p and multiply to a b / 4.
    """
    if p < 0:
        return -log_gig_variate(bits, -p, log_b, log_a)
    cdef double log_root = (log_a + log_b) / 2
    cdef ExpTerm right, left
    right.size = (p + sqrt(p * p + exp(2 * log_root))) / 2
    right.log_size = log(right.size) if p > 0 else log_root - M_LN2
    left.log_size = 2 * (log_root - M_LN2) - right.log_size
    left.size = exp(left.log_size)

    # The envelope is flat from `low` to `high`, where the tangents reach the top.
    cdef double high = unit_distance(right, left), low = -unit_distance(left, right)
    cdef double high_slope, low_slope, slope, point, x, under
    point = fall(right, left, high, &high_slope)
    high -= point / high_slope
    point = fall(right, left, low, &low_slope)
    low -= point / low_slope
    while True:
        point = uniform(bits) * (high - low + 1 / high_slope - 1 / low_slope)
        if point < high - low:
            x, under = low + point, 0
        else:
            under = -log(uniform(bits))
            if point < high - low + 1 / high_slope:
                x = high + under / high_slope
            else:
                x = low + under / low_slope
        # Written so that NaN leaves the loop, and the sweep reports it.
        if not -log(uniform(bits)) < fall(right, left, x, &slope) - under:
            return x + right.log_size + M_LN2 - log_a


def draw_normal(bit_generator, int count):
    """A list of standard normal variates."""
    cdef bitgen_t* bits = bits_of(bit_generator)
    return [normal(bits) for _ in range(count)]


def draw_series(bit_generator, int count, str law):
    """A list of variates that are made as one series: "uniform", "normal" or "cauchy_squares"."""
    cdef bitgen_t* bits = bits_of(bit_generator)
    cdef bytearray buffer = bytearray(count * sizeof(double))
    cdef double* out = <double*><char*>buffer
    if law == "uniform":
        fill_uniform(bits, count, out)
    elif law == "normal":
        fill_normal(bits, count, out)
    else:
        fill_cauchy_squares(bits, count, out)
    return [out[i] for i in range(count)]


def draw_log_gamma(bit_generator, int count, double shape):
    """A list of logs of gamma variates."""
    cdef bitgen_t* bits = bits_of(bit_generator)
    return [log_gamma_variate(bits, shape) for _ in range(count)]


def draw_log_gig(bit_generator, int count, double p, double log_a, double log_b):
    """A list of logs of generalised inverse Gaussian variates."""
    cdef bitgen_t* bits = bits_of(bit_generator)
    return [log_gig_variate(bits, p, log_a, log_b) for _ in range(count)]
