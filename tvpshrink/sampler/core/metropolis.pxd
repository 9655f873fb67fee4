# Accepting a proposal, and choosing among several candidates. Each counts its outcome in a tally.

from libc.math cimport INFINITY, exp

from tvpshrink.sampler.core.state cimport State
from tvpshrink.sampler.core.variates cimport uniform


cdef inline bint record(double* tally, bint is_accepted) noexcept nogil:
    tally[0] += 1
    tally[1] += is_accepted
    return is_accepted


cdef inline bint accept(State state, double* tally, double log_ratio) noexcept nogil:
    """Metropolis-Hastings. A ratio of NaN, from a proposal that overflowed, is a rejection."""
    return record(tally, log_ratio >= 0 or uniform(state.bits) < exp(log_ratio))


cdef inline void exponentiate(int count, double* weights) noexcept nogil:
    """Turn log weights into weights of which the largest is one. NaN becomes zero."""
    cdef int i
    cdef double top = -INFINITY
    for i in range(count):
        if weights[i] > top:
            top = weights[i]
    for i in range(count):
        weights[i] = exp(weights[i] - top) if weights[i] <= top else 0


cdef inline int choose(State state, double* tally, double* weights) noexcept nogil:
    """Move from candidate 0 to one of four, by Metropolised Gibbs (Liu 1996).

    `weights` holds the logs of w, and is overwritten. With W their sum, k > 0 is proposed with
    probability w_k / (W - w_0) and accepted with probability (W - w_0) / (W - w_k). That keeps the
    law w / W, and moves more often than a Gibbs draw.
    """
    cdef int i, chosen = 1
    cdef double others, point, rest = 0
    exponentiate(4, weights)
    others = weights[1] + weights[2] + weights[3]
    point = uniform(state.bits) * others - weights[1]
    while point > 0 and chosen < 3:
        chosen += 1
        point -= weights[chosen]
    for i in range(4):
        rest += weights[i] if i != chosen else 0
    if record(tally, weights[chosen] > 0 and uniform(state.bits) * rest < others):
        return chosen
    return 0


cdef inline int choose_mirrored(
    State state, double* tally, int count, double* weights, int present
) noexcept nogil:
    """An antithetic move among `count` candidates in order of size. Overwrites their log weights.

    The candidates share out an interval by weight, and a uniform point of the present one's share
    is mirrored about the middle. That is reversible, and sends a small candidate to a large one.
    """
    cdef int i, chosen = count - 1
    exponentiate(count, weights)
    cdef double point = uniform(state.bits) * weights[present]
    for i in range(present):
        point += weights[i]
    while chosen > 0 and point >= weights[chosen]:
        point -= weights[chosen]
        chosen -= 1
    return chosen if record(tally, chosen != present and weights[chosen] > 0) else present
