from tvpshrink.sampler.components.shrinkage.base cimport Size
from tvpshrink.sampler.core.state cimport Block, State
from tvpshrink.sampler.core.student cimport Student

# A value that a move weighs for coefficient j.
ctypedef struct Candidate:
    int j
    Size size
    double sign
    double log_ratio  # its log weight apart from the likelihood; the method that made it says what


# Every array has an element for each coefficient of the block.
cdef class SpikeSlabProposal:
    cdef State state
    cdef readonly str role  # "level" or "root"
    cdef Block* block
    cdef double* position  # a view of the block: log tau2_j for the levels, log theta_j for roots

    # Tuned, and constant from the moment that a sweep integrates paths out until it draws them.
    cdef double* threshold  # the position above which a coefficient is on
    cdef Student* slabs  # the law of the height, position less threshold, while it is on
    cdef double* share  # of the sweeps in which it is on

    cdef double* information  # x'x of its whitened series, if this sweep measured it; for tuning

    cdef bint gets_candidate(self, int j) noexcept nogil
    cdef Candidate propose_size(self, int j, bint is_rationed) noexcept nogil
    cdef Candidate propose_variance(self, int j) noexcept nogil
    cdef Candidate resized(self, int j, double log_square) noexcept nogil
    cdef void adopt(self, Candidate candidate) noexcept nogil
    cdef double draw_position(self, int j) noexcept nogil
    cdef double chance_of_candidate(self, int j) noexcept nogil
    cdef double chance_to_leave(self, int j) noexcept nogil
    cdef double log_proposal_ratio(self, int j, double there) noexcept nogil
    cdef double log_proposal_density(self, int j, double start, double end) noexcept nogil


cdef inline bint is_on(SpikeSlabProposal proposal, int j) noexcept nogil:
    return proposal.position[j] > proposal.threshold[j]


cdef inline bint turns_on(SpikeSlabProposal roots, Candidate candidate) noexcept nogil:
    """Whether a root would be on at the candidate's size."""
    return candidate.size.log_square > roots.threshold[candidate.j]


cdef inline double strength(SpikeSlabProposal proposal, int j) noexcept nogil:
    """The mean height of a coefficient above its threshold, counting off as zero."""
    return proposal.share[j] * max(proposal.slabs[j].centre, 0)
