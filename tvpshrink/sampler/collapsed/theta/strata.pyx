"""Candidates for log theta_j or log tau2_j, spread evenly over a rough law of it."""

from libc.math cimport exp, log

from tvpshrink.sampler.components.shrinkage.by_coefficient cimport spike_rate
from tvpshrink.sampler.core.student cimport Student, student_cdf, student_density, student_quantile
from tvpshrink.sampler.core.variates cimport bitgen_t, uniform

# The law is wider than the draws of the burn-in were, as a chain sticks where it is too thin.
cdef double WIDER = 1.5  # times the slab's scale
cdef double LEAST_OFF = 0.1  # the spike's probability, so that a root can always go off
cdef double MOST_OFF = 0.75  # so that the slab has one stratum in four at least

# Of the height above the threshold: exponential below zero, and the slab above.
ctypedef struct Law:
    double off  # the probability below zero
    double rate  # of the exponential
    Student slab
    double cut  # the slab's own probability below zero, which is left out
    double factor  # of the slab's density, which makes the whole integrate to one


cdef int stratify(
    SpikeSlabProposal proposal, int j, int count, double* positions, double* log_densities
) noexcept nogil:
    """Cut the law into equally likely strata, and write a position and its log density for each.

    The present position stands for its own stratum, which is returned, and the others are drawn.
    Given them all, each is the present one with a probability that is as the target over the law.
    """
    cdef Law law = law_of(proposal, j)
    cdef bitgen_t* bits = proposal.state.bits
    cdef double height, threshold = proposal.threshold[j], now = proposal.position[j] - threshold
    cdef int i, present = min(<int>(count * cdf(&law, now)), count - 1)
    for i in range(count):
        height = now if i == present else quantile(&law, (i + uniform(bits)) / count)
        positions[i], log_densities[i] = threshold + height, log_density(&law, height)
    positions[present] = proposal.position[j]
    return present


cdef Law law_of(SpikeSlabProposal proposal, int j) noexcept nogil:
    cdef Law law
    law.off = min(max(1 - proposal.share[j], LEAST_OFF), MOST_OFF)
    law.rate = spike_rate(proposal.block, j)
    law.slab = proposal.slabs[j]
    law.slab.scale *= WIDER
    law.cut = student_cdf(&law.slab, 0)
    law.factor = (1 - law.off) / (1 - law.cut)
    return law


cdef double cdf(const Law* law, double height) noexcept nogil:
    if height > 0:
        return law.off + law.factor * (student_cdf(&law.slab, height) - law.cut)
    return law.off * exp(law.rate * height)


cdef double quantile(const Law* law, double u) noexcept nogil:
    if u > law.off:
        return student_quantile(&law.slab, law.cut + (u - law.off) / law.factor)
    return log(u / law.off) / law.rate


cdef double log_density(const Law* law, double height) noexcept nogil:
    if height > 0:
        return log(law.factor * student_density(&law.slab, height))
    return log(law.off * law.rate) + law.rate * height
