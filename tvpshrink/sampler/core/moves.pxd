# Accepting, choosing and tuning. Tuning happens only while `state.is_tuning`.

from libc.math cimport INFINITY, exp, sqrt

from tvpshrink.sampler.core.state cimport State
from tvpshrink.sampler.core.variates cimport normal, uniform

# A random-walk proposal.
ctypedef struct Walk:
    double* tuning  # the log step, and the number of times it has been tuned
    double* tally


cdef inline Walk new_walk(State state, str name) except *:
    return Walk(state.memory.parameter(f"step.{name}", 2), state.memory.tally(name))


cdef inline double learning_rate(double* count) noexcept nogil:
    """The weight of the newest value in a running mean that forgets its start; counts that value.

    It stops falling, so that a long series of warm starts keeps adapting.
    """
    count[0] += 1
    return max(3 / (count[0] + 2), 0.004)


cdef inline bint note(State state, double* tally, bint is_taken) noexcept nogil:
    if not state.is_tuning:
        tally[0] += 1
        tally[1] += is_taken
    return is_taken


cdef inline bint accept(State state, double* tally, double log_ratio) noexcept nogil:
    """Metropolis-Hastings. A ratio of NaN, from a proposal that overflowed, is a rejection."""
    return note(state, tally, log_ratio >= 0 or uniform(state.bits) < exp(log_ratio))


cdef inline double stride(State state, Walk walk) noexcept nogil:
    return exp(walk.tuning[0]) * normal(state.bits)


cdef inline bint accept_stride(State state, Walk walk, double log_ratio) noexcept nogil:
    """Like `accept`, and tunes the step towards the acceptance rate that is best on a line."""
    cdef bint is_taken = accept(state, walk.tally, log_ratio)
    if state.is_tuning:
        walk.tuning[0] += sqrt(learning_rate(&walk.tuning[1])) * (is_taken - 0.44)
    return is_taken


cdef inline void normalise(int count, double* weights) noexcept nogil:
    """Turn log weights into weights of which the largest is one. NaN counts as none."""
    cdef int i
    cdef double top = -INFINITY
    for i in range(count):
        if weights[i] > top:
            top = weights[i]
    for i in range(count):
        weights[i] = exp(weights[i] - top) if weights[i] <= top else 0


cdef inline int choose(State state, double* tally, double* weights) noexcept nogil:
    """Move from option 0 to one of four, keeping as the stationary law the logs that it overwrites.

    Proposing only the other three moves more often than a Gibbs draw does (Liu 1996).
    """
    cdef int i, option = 1
    cdef double others, point, rest = 0
    normalise(4, weights)
    others = weights[1] + weights[2] + weights[3]
    point = uniform(state.bits) * others - weights[1]
    while point > 0 and option < 3:
        option += 1
        point -= weights[option]
    for i in range(4):
        rest += weights[i] if i != option else 0
    if note(state, tally, weights[option] > 0 and uniform(state.bits) * rest < others):
        return option
    return 0


cdef inline int choose_opposite(
    State state, double* tally, int count, double* weights, int present
) noexcept nogil:
    """Like `choose`, among options in order, and overwriting their log weights.

    The options share out an interval by weight, and a random point of the present one's share is
    mirrored about the middle. That is reversible, and sends a low option to a high one.
    """
    cdef int i, option = count - 1
    normalise(count, weights)
    cdef double point = uniform(state.bits) * weights[present]
    for i in range(present):
        point += weights[i]
    while option > 0 and point >= weights[option]:
        point -= weights[option]
        option -= 1
    return option if note(state, tally, option != present and weights[option] > 0) else present


# A Student t proposal with two degrees of freedom, fitted to the values that it is shown. Its
# tails are so heavy that a poor fit costs time and hides nothing.
ctypedef struct Slab:
    double centre  # near the median
    double spread  # 0.8 mean absolute deviations
    double count


cdef inline void fit_slab(Slab* slab, double value) noexcept nogil:
    cdef double rate = learning_rate(&slab.count), gap = value - slab.centre
    slab.centre += rate * max(-slab.spread, min(gap, slab.spread))
    slab.spread += rate * (0.8 * abs(gap) - slab.spread)


cdef inline double slab_quantile(const Slab* slab, double u) noexcept nogil:
    return slab.centre + slab.spread * (2 * u - 1) / sqrt(2 * u * (1 - u))


cdef inline double draw_slab(State state, const Slab* slab) noexcept nogil:
    return slab_quantile(slab, uniform(state.bits))


cdef inline double slab_mass(const Slab* slab, double value) noexcept nogil:
    """The probability below `value`."""
    cdef double z = (value - slab.centre) / slab.spread
    return (1 + z / sqrt(2 + z * z)) / 2


cdef inline double slab_density(const Slab* slab, double value) noexcept nogil:
    cdef double z = (value - slab.centre) / slab.spread, base = 2 + z * z
    return 1 / (slab.spread * base * sqrt(base))
