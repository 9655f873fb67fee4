"""Candidates for log theta_j or log tau2_j, spread evenly over a rough law of it."""

from libc.math cimport exp, log

from tvpshrink.sampler.core.moves cimport Slab, slab_density, slab_mass, slab_quantile
from tvpshrink.sampler.core.variates cimport uniform

# The law is wider than the draws of the burn-in were, as a chain sticks where it is too thin.
cdef double WIDER = 1.5
cdef double LEAST_OFF = 0.1
cdef double MOST_OFF = 0.75

# Of the height above the threshold: exponential below zero, and the slab above.
ctypedef struct Law:
    double off  # the probability below zero
    double rate
    Slab slab
    double cut  # the slab's own probability below zero, which is left out
    double scale  # of the slab's density


cdef int stratify(Guide guide, int j, int count, double* positions, double* logs) noexcept nogil:
    """Cut the law into equally likely strata, and write a position and its log density for each.

    The present position stands for its own stratum, which is returned, and the others are drawn.
    Given them all, each is the present one with a probability that is as the target over the law.
    """
    cdef Law law = law_of(guide, j)
    cdef double height, threshold = guide.threshold[j], now = guide.position[j] - threshold
    cdef int i, present = min(<int>(count * mass(&law, now)), count - 1)
    for i in range(count):
        height = now if i == present else quantile(&law, (i + uniform(guide.state.bits)) / count)
        positions[i], logs[i] = threshold + height, log_density(&law, height)
    positions[present] = guide.position[j]
    return present


cdef Law law_of(Guide guide, int j) noexcept nogil:
    cdef Law law
    law.off = min(max(1 - guide.share[j], LEAST_OFF), MOST_OFF)
    law.rate = guide.prior.spike_rate()
    law.slab = guide.slabs[j]
    law.slab.spread *= WIDER
    law.cut = slab_mass(&law.slab, 0)
    law.scale = (1 - law.off) / (1 - law.cut)
    return law


cdef double mass(const Law* law, double height) noexcept nogil:
    if height > 0:
        return law.off + law.scale * (slab_mass(&law.slab, height) - law.cut)
    return law.off * exp(law.rate * height)


cdef double quantile(const Law* law, double u) noexcept nogil:
    if u > law.off:
        return slab_quantile(&law.slab, law.cut + (u - law.off) / law.scale)
    return log(u / law.off) / law.rate


cdef double log_density(const Law* law, double height) noexcept nogil:
    if height > 0:
        return log(law.scale * slab_density(&law.slab, height))
    return log(law.off * law.rate) + law.rate * height
