# Accepting, choosing and tuning. Tuning happens only while `state.is_tuning`.

from libc.math cimport exp, sqrt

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


cdef inline int choose(State state, double* tally, const double* log_weights) noexcept nogil:
    """Move from option 0 to one of four, keeping their weights as the stationary law.

    Proposing only the other three moves more often than a Gibbs draw does (Liu 1996).
    """
    cdef int i, option = 1
    cdef double weights[4]
    cdef double top = log_weights[0], others = 0, point, rest = 0
    for i in range(1, 4):
        if log_weights[i] > top:
            top = log_weights[i]
    for i in range(4):
        weights[i] = exp(log_weights[i] - top) if log_weights[i] <= top else 0
        others += weights[i] if i else 0
    point = uniform(state.bits) * others - weights[1]
    while point > 0 and option < 3:
        option += 1
        point -= weights[option]
    for i in range(4):
        rest += weights[i] if i != option else 0
    if note(state, tally, weights[option] > 0 and uniform(state.bits) * rest < others):
        return option
    return 0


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


cdef inline double draw_slab(State state, const Slab* slab) noexcept nogil:
    cdef double u = uniform(state.bits)
    return slab.centre + slab.spread * (2 * u - 1) / sqrt(2 * u * (1 - u))


cdef inline double slab_density(const Slab* slab, double value) noexcept nogil:
    cdef double z = (value - slab.centre) / slab.spread, base = 2 + z * z
    return 1 / (slab.spread * base * sqrt(base))
