from tvpshrink.sampler.collapsed.pairing cimport Pairing
from tvpshrink.sampler.collapsed.proposal cimport SpikeSlabProposal
from tvpshrink.sampler.core.state cimport State

cdef enum:
    STRONG = 2  # the strength from which a root shapes the fit: theta_j some 7 times its threshold

# Running moments in the burn-in, of a root's |sqrt(theta_j)| or of the mean of h.
ctypedef struct Mixing:
    double last  # in the sweep before
    double mean, variance
    double jump  # the mean squared change from one sweep to the next, over the attention


cdef class Schedule:
    cdef State state
    cdef SpikeSlabProposal levels, roots
    cdef Pairing pairing
    cdef int noise  # the number that stands for the mean of h, after those of the roots
    cdef bint has_noise  # whether a visit can move that

    # Tuned, for each root and for the noise.
    cdef Mixing* mixing
    cdef double* slowness  # in proportion to the chance of a revisit
    cdef double* attention  # the chance that a root which is mirrored is in a sweep

    # Set by `begin`, for one sweep.
    cdef const int* order  # (roots) the pairing's
    cdef int done  # how many of those have been fresh in a subset
    cdef int strong_count  # up to 2
    cdef int strong_roots[2]  # the strongest, which belong to every subset
    cdef int* is_strong_level  # (roots) if its level is integrated out even while the root is off

    # Set by `next_subset`.
    cdef int size
    cdef int* subset  # (size) the fresh roots, and then any strong ones that are not among them
    cdef int fresh  # how many get their first visit of the sweep here

    cdef void begin(self) noexcept nogil
    cdef bint next_subset(self) noexcept nogil
    cdef bint join_subsets(self) noexcept nogil
    cdef bint is_mirrored(self, int j) noexcept nogil
    cdef int mirror_passes(self, int j) noexcept nogil
    cdef int revisits(self) noexcept nogil
    cdef int draw_slow(self) noexcept nogil
    cdef double unusual_from(self, int j) noexcept nogil
    cdef double autocorrelation(self, int j) noexcept nogil
    cdef double excess(self, int j, double bar) noexcept nogil
    cdef void choose_strong_levels(self) noexcept nogil
    cdef void choose_strong_roots(self) noexcept nogil
