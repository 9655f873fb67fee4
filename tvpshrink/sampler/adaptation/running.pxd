# Running estimates that forget their start, which lies far from the posterior.

from tvpshrink.sampler.core.student cimport Student


cdef inline double learning_rate(double* count) noexcept nogil:
    """Count one more value, and return its weight in a running mean.

    The n-th gets 3 / (n + 2), which weights the values by about n^2: the first half of a burn-in
    then counts an eighth. The floor, a memory of 250 values, keeps a long series of warm starts
    adapting.
    """
    count[0] += 1
    return max(3 / (count[0] + 2), 0.004)


cdef inline void fit_student(Student* law, double value) noexcept nogil:
    """Move the centre towards the median, and the scale towards 0.8 mean absolute deviations.

    For normal values that nearly matches the quartiles. One wild value moves the centre no more
    than one that is a scale away.
    """
    cdef double rate = learning_rate(&law.count), gap = value - law.centre
    law.centre += rate * max(-law.scale, min(gap, law.scale))
    law.scale += rate * (0.8 * abs(gap) - law.scale)
