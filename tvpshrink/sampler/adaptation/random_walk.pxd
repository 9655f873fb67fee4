# A random-walk Metropolis proposal that tunes its own step size.
#
# A move may try one several times in a sweep, and the size learns from each try. So this tuning,
# unlike all other, is no step of the sweep.

from libc.math cimport exp, sqrt

from tvpshrink.sampler.adaptation.running cimport learning_rate
from tvpshrink.sampler.core.metropolis cimport accept
from tvpshrink.sampler.core.state cimport State
from tvpshrink.sampler.core.variates cimport normal, random_sign

ctypedef struct RandomWalk:
    double* tuning  # (2) the log of the step size, and how often it has been tuned
    double* tally


cdef inline RandomWalk new_walk(State state, str name) except *:
    """`name` is that of its acceptance rate."""
    return RandomWalk(state.memory.parameter(f"tuning.walk.{name}", 2), state.memory.tally(name))


cdef inline double draw_step(State state, RandomWalk walk) noexcept nogil:
    """From a law with two humps, which wastes no try on a tiny step (Yang and Rodriguez 2013)."""
    return exp(walk.tuning[0]) * (0.95 * random_sign(state.bits) + 0.3 * normal(state.bits))


cdef inline bint accept_step(State state, RandomWalk walk, double log_ratio) noexcept nogil:
    """Accept or reject. The burn-in tunes towards 30% accepted, the best rate for that law."""
    cdef bint is_accepted = accept(state, walk.tally, log_ratio)
    if state.in_burn_in:
        walk.tuning[0] += sqrt(learning_rate(&walk.tuning[1])) * (is_accepted - 0.3)
    return is_accepted
