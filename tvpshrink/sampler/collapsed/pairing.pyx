"""Random pairs of coefficients, in which those that can stand in for each other often meet."""

from tvpshrink.sampler.core.moves cimport learning_rate
from tvpshrink.sampler.core.variates cimport uniform

cdef double STRANGERS = 1e-3  # added to every weight, so that any two can meet


cdef class Pairing:
    """The affinity of two regressors is their mean squared cosine, whitened, in the burn-in."""

    def __init__(self, State state):
        self.state = state
        self.affinity = state.memory.parameter("pairing.affinity", state.level.count ** 2)
        self.count = state.memory.parameter("pairing.count", 1)
        self.order = state.memory.indices(state.level.count)

    cdef void learn(self, const double* gram, int pitch) noexcept nogil:
        """`gram` points at the first level's diagonal element."""
        cdef int i, j, count = self.state.level.count
        cdef double rate = learning_rate(self.count), norms
        cdef double* affinity = self.affinity
        for i in range(count):
            for j in range(i):
                norms = gram[i * pitch + i] * gram[j * pitch + j]
                if norms > 0:
                    affinity[i * count + j] += rate * (
                        gram[i * pitch + j] ** 2 / norms - affinity[i * count + j]
                    )
                    affinity[j * count + i] = affinity[i * count + j]

    cdef const int* shuffle(self, int count) noexcept nogil:
        """The first `count` coefficients, pair by pair. The order does not depend on the draw."""
        cdef int i, position, chosen = 0
        cdef int* order = self.order
        cdef const double* row
        cdef double point
        for i in range(count):
            order[i] = i
        for position in range(count - 1):
            point = uniform(self.state.bits)
            if position % 2 == 0:
                chosen = position + <int>(point * (count - position))
            else:
                row = self.affinity + order[position - 1] * self.state.level.count
                point *= total_weight(row, order + position, count - position)
                for chosen in range(position, count):
                    point -= row[order[chosen]] ** 2 + STRANGERS
                    if point <= 0:
                        break
            order[position], order[chosen] = order[chosen], order[position]
        return order


cdef double total_weight(const double* row, const int* candidates, int count) noexcept nogil:
    cdef int i
    cdef double total = count * STRANGERS
    for i in range(count):
        total += row[candidates[i]] ** 2
    return total
