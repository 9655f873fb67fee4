# The Student t law with two degrees of freedom, for proposals. Its quantiles have a closed form,
# and its tails are so heavy that a poor fit to the target costs time and hides nothing.

from libc.math cimport sqrt

from tvpshrink.sampler.core.state cimport State
from tvpshrink.sampler.core.variates cimport uniform

ctypedef struct Student:
    double centre
    double scale  # positive
    double count  # of the values that it was fitted to, if it is tuned


cdef inline double student_quantile(const Student* law, double u) noexcept nogil:
    return law.centre + law.scale * (2 * u - 1) / sqrt(2 * u * (1 - u))


cdef inline double draw_student(State state, const Student* law) noexcept nogil:
    return student_quantile(law, uniform(state.bits))


cdef inline double student_cdf(const Student* law, double value) noexcept nogil:
    cdef double z = (value - law.centre) / law.scale
    return (1 + z / sqrt(2 + z * z)) / 2


cdef inline double student_density(const Student* law, double value) noexcept nogil:
    cdef double z = (value - law.centre) / law.scale, base = 2 + z * z
    return 1 / (law.scale * base * sqrt(base))
