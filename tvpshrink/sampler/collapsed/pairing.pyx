"""Random pairs of coefficients, in which those that can stand in for each other often meet."""

from tvpshrink.sampler.core.variates cimport uniform

cdef double LEAST_WEIGHT = 1e-3  # added to every weight, so that any two can be paired


cdef class Pairing:
    """The first of a pair is uniform, and picks the second by their squared affinity."""

    def __init__(self, State state):
        self.state = state
        self.affinity = state.memory.parameter("tuning.pairing.affinity", state.level.count ** 2)
        self.order = state.memory.indices(state.level.count)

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
                    point -= row[order[chosen]] ** 2 + LEAST_WEIGHT
                    if point <= 0:
                        break
            order[position], order[chosen] = order[chosen], order[position]
        return order


cdef double total_weight(const double* row, const int* candidates, int count) noexcept nogil:
    cdef int i
    cdef double total = count * LEAST_WEIGHT
    for i in range(count):
        total += row[candidates[i]] ** 2
    return total
